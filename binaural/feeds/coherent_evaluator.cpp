#include "binaural/feeds/coherent_evaluator.hpp"

#include <memory>
#include <span>

#include "binaural/fast/fast_path.hpp"
#include "binaural/feeds/coherent_rows.hpp"
#include "libdsfs/scene/model.hpp"
#include "libdsfs/system/compiler.hpp"

namespace dsfs::detail {
namespace {

/// Turns the rows of a seat's direct sound into those of its whole sound. All rows are for a unit of power,
/// so each counts by its share of the seat's power.
DSFS_WIDE void add_room_to_rows(const BlendedSeat& sound, std::span<float> rows) {
  const auto direct_share = static_cast<float>(sound.direct_spread.power() / sound.whole_spread.power());
  std::array<const float*, std::tuple_size_v<AnchorWeights>> rooms{};
  std::array<float, rooms.size()> shares{};
  for (std::size_t k = 0; k < rooms.size(); ++k) {
    rooms[k] = sound.anchors[sound.weights[k].anchor].rows.data();
    shares[k] = sound.power_share(sound.weights[k]);
  }
  for (std::size_t i = 0; i < rows.size(); ++i) {
    rows[i] = direct_share * rows[i] + shares[0] * rooms[0][i] + shares[1] * rooms[1][i] +
              shares[2] * rooms[2][i] + shares[3] * rooms[3][i];
  }
}

/// Evaluates each seat as soon as it is added. The room decorrelates the feeds, so its rows simply add to
/// those of the direct sound.
class CoherentSeats final : public FastPath {
 public:
  CoherentSeats(const Scene& scene, const Coherence& coherence, const Listener::Model& listener,
                std::deque<Couplings>& couplings, const SeatBatch& batch)
      : FastPath(scene.model(), listener, batch,
                 [&scene, &coherence](Arrivals& arrivals) { coherence.colour_indirect(scene, arrivals); }),
        format_(listener.cached<DirectionTable>().format()),
        direct_rows_(listener, couplings),
        direct_cues_(listener.poses.count()),
        whole_cues_(listener.poses.count()) {}

 private:
  void add_exact(int seat) override {
    if (!has_room(scene().settings)) {
      add_in_free_field(seat);
      return;
    }
    // The seat is its own anchor, and the only one.
    room_ears().listen(position_m(seat), room_);
    const AnchorWeights only_own{AnchorWeight{.anchor = 0, .weight = 1}};
    add_blended(seat, BlendedSeat(room_ears().direct(), std::span(&room_, 1), only_own));
  }

  void add_in_free_field(int seat) {
    scene().find_direct_arrivals(position_m(seat), free_field_arrivals_);
    const SpreadSums spread = SpreadSums::of_direct(free_field_arrivals_);
    FieldSums field;
    field.add_direct(free_field_arrivals_);
    find_cues(sum_direct(seat, free_field_arrivals_, spread), direct_cues_);
    report(seat, field, {.poses = direct_cues_, .spread = spread.spread()}, nullptr);
  }

  void add_blended(int seat, const BlendedSeat& sound) override {
    const std::span<float> rows = sum_direct(seat, sound.direct, sound.direct_spread);
    find_cues(rows, direct_cues_);
    add_room_to_rows(sound, rows);
    find_cues(rows, whole_cues_);
    const Heard direct{.poses = direct_cues_, .spread = sound.direct_spread.spread()};
    report(seat, sound.field, {.poses = whole_cues_, .spread = sound.whole_spread.spread()}, &direct);
  }

  /// Gives each pose's row, for a unit of direct power.
  std::span<float> sum_direct(int seat, std::span<const Arrival> direct, const SpreadSums& spread) {
    return direct_rows_.sum(direct, 1 / spread.power(), listener().poses.faced_deg(position_m(seat)));
  }

  void find_cues(std::span<const float> rows, std::span<PoseCues> cues) const {
    for (std::size_t pose = 0; pose < cues.size(); ++pose)
      cues[pose] = cues_of_sums(format_, &rows[pose * format_.row_floats()]);
  }

  const RowFormat& format_;
  CoherentRows direct_rows_;

  // These keep their memory from one seat to the next.
  std::vector<Arrival> free_field_arrivals_;
  RoomSound room_;
  std::vector<PoseCues> direct_cues_;
  std::vector<PoseCues> whole_cues_;
};

}  // namespace

BatchEvaluator coherent_evaluator(const Scene& scene, const Coherence& coherence,
                                  const Listener::Model& listener) {
  // All batches share the couplings.
  const auto couplings = std::make_shared<std::deque<Couplings>>();
  for (const BandGrid& grid : listener.cached<ResponseTable>().grids())
    couplings->emplace_back(coherence, grid, scene.layout().loudspeakers.size());
  return [&scene, &coherence, &listener, couplings](const SeatBatch& batch) {
    CoherentSeats(scene, coherence, listener, *couplings, batch).evaluate();
  };
}

}  // namespace dsfs::detail
