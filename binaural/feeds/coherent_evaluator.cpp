#include "binaural/feeds/coherent_evaluator.hpp"

#include <algorithm>
#include <cmath>
#include <memory>
#include <span>

#include "binaural/fast/room_square.hpp"
#include "binaural/feeds/couplings.hpp"
#include "libdsfs/math/vector.hpp"
#include "libdsfs/scene/model.hpp"
#include "libdsfs/system/compiler.hpp"

namespace dsfs::detail {
namespace {

DSFS_WIDE void mix_rows(std::span<float> rows, float own_weight, std::array<const float*, 4> others,
                        std::array<float, 4> weights) {
  for (std::size_t i = 0; i < rows.size(); ++i)
    rows[i] = own_weight * rows[i] + weights[0] * others[0][i] + weights[1] * others[1][i] +
              weights[2] * others[2][i] + weights[3] * others[3][i];
}

/// Evaluates one seat after another, in the same memory. Loudspeakers that interfere in a zone are summed bin
/// by bin there. The others, and the room, take rows of the direction table.
class CoherentSeats {
 public:
  CoherentSeats(const Scene& scene, const Coherence& coherence, const Listener::Model& listener,
                Couplings& couplings)
      : scene_(scene),

        listener_(listener),
        couplings_(couplings),
        table_(listener.cached<DirectionTable>()),
        zones_(listener.cached<ZoneTable>()),
        sums_(zones_.zones().size()),
        batch_{listener.poses.run_length()},
        ears_(scene.model(), listener,
              [&](std::span<Arrival> indirect) { coherence.colour_indirect(scene, indirect); }) {}

  void evaluate(std::span<const Vec3> seats_m, std::span<MapPoint> points) {
    const std::optional<RoomSquare> square = RoomSquare::of(scene_.model(), seats_m);
    if (!square) {
      std::transform(seats_m.begin(), seats_m.end(), points.begin(),
                     [&](Vec3 seat_m) { return own(seat_m); });
      return;
    }
    const std::vector<RoomSound> anchors = square->listen_at_anchors(ears_);
    const auto each = [](const auto& point_at) {
      return [point_at](std::span<const int> seats, std::span<MapPoint> found) {
        std::transform(seats.begin(), seats.end(), found.begin(), point_at);
      };
    };
    square->evaluate(each([&](int seat) {
                       scene_.model().find_direct_arrivals(seats_m[seat], arrivals_);
                       return point_at(seats_m[seat], anchors, square->shares_at(seat));
                     }),
                     each([&](int seat) { return own(seats_m[seat]); }), points);
  }

 private:
  MapPoint own(Vec3 seat_m) {
    if (!has_room(scene_.settings())) {
      scene_.model().find_direct_arrivals(seat_m, arrivals_);
      return point_at(seat_m, {}, {});
    }
    ears_.listen(seat_m, room_);
    arrivals_.assign(ears_.direct().begin(), ears_.direct().end());
    return point_at(seat_m, std::span(&room_, 1), std::array{RoomSquare::Share{0, 1}});
  }

  /// From the direct arrivals, which are found already, and these shares of the room's sounds.
  MapPoint point_at(Vec3 seat_m, std::span<const RoomSound> sounds,
                    std::span<const RoomSquare::Share> shares) {
    SpreadSums spread;
    spread.add_direct(arrivals_);
    const double direct_power = spread.power();
    const double faced_deg = listener_.poses.faced_deg(seat_m);
    for (std::size_t zone = 0; zone < sums_.size(); ++zone)
      couplings_.find(arrivals_, 1 / direct_power, zone, sums_[zone]);
    sum_lone(arrivals_, 1 / direct_power, faced_deg);
    add_interfering(arrivals_, faced_deg);
    const std::vector<PoseCues> direct_cues = cues_of(rows_);
    const Heard alone{direct_cues, spread.spread()};

    for (const auto& [anchor, weight] : shares) {
      spread.add(sounds[anchor].sums, weight);
      arrivals_.emplace_back(sounds[anchor].flow).power *= weight;
    }
    MapPoint point = point_of(scene_.model().field_of(arrivals_));
    if (shares.empty()) {
      judge_poses(listener_, alone, nullptr, point);
      return point;
    }
    std::array<float, 4> weights{};
    std::array<const float*, 4> rooms{};
    for (std::size_t k = 0; k < rooms.size(); ++k) {
      const auto& [anchor, weight] = shares[std::min(k, shares.size() - 1)];
      rooms.at(k) = sounds[anchor].rows.data();
      weights.at(k) =
          k < shares.size() ? static_cast<float>(weight * sounds[anchor].sums.power() / spread.power()) : 0;
    }
    mix_rows(rows_, static_cast<float>(direct_power / spread.power()), rooms, weights);
    judge_poses(listener_, {cues_of(rows_), spread.spread()}, &alone, point);
    return point;
  }

  [[nodiscard]] std::vector<PoseCues> cues_of(const std::vector<float>& rows) const {
    std::vector<PoseCues> cues(listener_.poses.count());
    for (std::size_t pose = 0; pose < cues.size(); ++pose)
      cues[pose] = cues_of_sums(table_.format(), &rows[pose * table_.format().row_floats()]);
    return cues;
  }

  /// Sets the rows to each loudspeaker's sound in the zones where it is no member.
  void sum_lone(std::span<const Arrival> direct, double scale, double faced_deg) {
    std::vector<unsigned> member_of(direct.size());
    for (std::size_t zone = 0; zone < sums_.size(); ++zone) {
      for (const int l : sums_[zone].members) member_of[l] |= 1U << zone;
    }
    batch_.clear();
    for (const double start_deg : listener_.poses.run_starts_deg()) {
      for (std::size_t l = 0; l < direct.size(); ++l) {
        if (member_of[l] + 1 == 1U << sums_.size()) continue;
        const std::span<float> colour =
            table_.add_coloured(direct[l], {scale, faced_deg + start_deg}, batch_);
        for (std::size_t zone = 0; zone < sums_.size() && !colour.empty(); ++zone) {
          const Zone& own = zones_.zones()[zone];
          if ((member_of[l] >> zone & 1) != 0)
            std::fill_n(&colour[own.first_band], own.projections.size(), 0.0F);
        }
      }
      batch_.end_run();
    }
    sum_runs(table_.rows(), batch_, rows_);
  }

  void add_interfering(std::span<const Arrival> direct, double faced_deg) {
    const int poses = listener_.poses.count();
    responses_.assign(direct.size() * poses, nullptr);
    for (std::size_t z = 0; z < sums_.size(); ++z) {
      const Zone& zone = zones_.zones()[z];
      const std::size_t count = sums_[z].members.size();
      if (count == 0) continue;
      heads_.resize((poses + 1) * count);
      for (std::size_t member = 0; member < count; ++member) {
        const int l = sums_[z].members[member];
        const Word** const own = &responses_[l * poses];
        if (*own == nullptr) find_responses(direct[l].direction, faced_deg, own);
        for (int pose = 0; pose < poses; ++pose) heads_[pose * count + member] = own[pose] + 2 * zone.start;
        heads_[poses * count + member] = own[0] + 2 * (z + 1 < sums_.size() ? zone.start + zone.count : 0);
      }
      const std::ptrdiff_t size = 4 * zone.count;
      spectra_.resize(size * poses);
      for (int pose = 0; pose < poses; ++pose)
        sum_pairs(sums_[z], &heads_[pose * count], &spectra_[size * pose]);
      const auto part = [&](int index) { return &spectra_[index * zone.count]; };
      project_bands(zone.projections, {part(0), part(1), part(2), part(3)}, rows_.data(),
                    {poses, size, table_.format().row_floats()});
    }
  }

  void find_responses(Vec3 direction, double faced_deg, const Word** by_pose) {
    const double seen_deg = azimuth_deg(direction) - faced_deg;
    const double up_deg = elevation_deg(direction);
    for (int pose = 0; pose < listener_.poses.count(); ++pose)
      by_pose[pose] = zones_.responses((seen_deg - offsets_deg_[pose]) * (1.0 / 360), up_deg);
  }

  [[nodiscard]] std::vector<double> pose_offsets_deg() const {
    std::vector<double> offsets(listener_.poses.count());
    for (int pose = 0; pose < std::ssize(offsets); ++pose) offsets[pose] = listener_.poses.offset_deg(pose);
    return offsets;
  }

  const Scene& scene_;

  const Listener::Model& listener_;
  Couplings& couplings_;
  DirectionTable& table_;
  ZoneTable& zones_;
  std::vector<double> offsets_deg_ = pose_offsets_deg();
  std::vector<ZoneSums> sums_;
  Batch batch_;
  std::vector<Arrival> arrivals_;
  RoomEars ears_;
  RoomSound room_;
  std::vector<const Word*> responses_;  ///< [loudspeaker][pose]
  std::vector<const Word*> heads_;      ///< [pose][member]
  std::vector<float> spectra_;
  std::vector<float> rows_;  ///< One for each pose.
};

}  // namespace

SeatEvaluator coherent_evaluator(const Scene& scene, const Coherence& coherence,
                                 const Listener::Model& listener) {
  const auto couplings = std::make_shared<Couplings>(coherence, listener.cached<ZoneTable>(),
                                                     scene.layout().loudspeakers.size());
  return
      [&scene, &coherence, &listener, couplings](std::span<const Vec3> seats_m, std::span<MapPoint> points) {
        CoherentSeats(scene, coherence, listener, *couplings).evaluate(seats_m, points);
      };
}

}  // namespace dsfs::detail
