#include "binaural/fast/evaluator.hpp"

#include <algorithm>
#include <array>

#include "binaural/fast/pose_batch.hpp"
#include "libdsfs/room/enclosure.hpp"
#include "libdsfs/scene/model.hpp"

namespace dsfs::detail {

namespace {

/// A batch's seats, where they are a square of a grid, row by row.
constexpr int last_in_row = batch_side - 1;
constexpr std::array<int, 4> corners{0, last_in_row, batch_seats - batch_side, batch_seats - 1};

/// Bilinear.
std::array<double, 4> corner_weights(int seat) {
  const int row = seat / batch_side;
  const double along = 1.0 * (seat % batch_side) / last_in_row;
  const double across = 1.0 * row / last_in_row;
  return {(1 - along) * (1 - across), along * (1 - across), (1 - along) * across, along * across};
}

/// Whether the seats are a flat square, smaller than a cell of the room's lattice.
bool is_small_square(const Scene::Model& scene, std::span<const Vec3> seats_m) {
  if (!scene.enclosure || seats_m.size() != batch_seats ||
      norm(seats_m.back() - seats_m.front()) > scene.enclosure->shell->lattice.step_m().x)
    return false;
  for (int seat = 0; seat < batch_seats; ++seat) {
    Vec3 blended_m;
    for (std::size_t k = 0; const double weight : corner_weights(seat))
      blended_m = blended_m + weight * seats_m[corners.at(k++)];
    if (norm(blended_m - seats_m[seat]) > 1e-3) return false;
  }
  return true;
}

bool are_alike(const MapPoint& a, const MapPoint& b) {
  return std::abs(a.ic - b.ic) < 0.003 && std::abs(a.ild_db - b.ild_db) < 0.01 &&
         std::abs(a.level_db - b.level_db) < 0.005 && std::abs(a.diffuseness - b.diffuseness) < 0.001;
}

class TableSeats {
 public:
  TableSeats(const Scene::Model& scene, const Listener::Model& listener)
      : scene_(scene), listener_(listener), whole_(listener), direct_(listener) {}

  void evaluate_each(std::span<const Vec3> seats_m, std::span<MapPoint> points) {
    evaluate(points, [&](std::size_t i) {
      scene_.find_arrivals(seats_m[i], arrivals_);
      whole_.add(direct(), indirect(), seats_m[i]);
      return seats_m[i];
    });
  }

  /// The room's sound changes slowly, so it is found at the corners and blended between them. Returns whether
  /// that agrees with the seats' own, in the middle and on an edge, where it errs most.
  bool evaluate_square(std::span<const Vec3> seats_m, std::span<MapPoint> points) {
    std::array<Arrival, corners.size()> flows;
    for (std::size_t k = 0; k < corners.size(); ++k) {
      scene_.find_arrivals(seats_m[corners.at(k)], arrivals_);
      whole_.add_anchor(direct(), indirect(), seats_m[corners.at(k)]);
      flows.at(k) = {.direction = -1 * scene_.field_of(indirect()).intensity,
                     .power = scene_.total_power(indirect())};
    }
    evaluate(points, [&](std::size_t i) {
      const std::array<double, 4> weights = corner_weights(static_cast<int>(i));
      scene_.find_direct_arrivals(seats_m[i], arrivals_);
      whole_.add_between(arrivals_, weights, seats_m[i]);
      for (std::size_t k = 0; k < flows.size(); ++k)
        arrivals_.emplace_back(flows.at(k)).power *= weights.at(k);
      return seats_m[i];
    });
    constexpr std::array<int, 2> checked{batch_seats / 2 + batch_side / 2 - 1, batch_side / 2};
    std::array<MapPoint, 2> own;
    evaluate_each(std::array{seats_m[checked[0]], seats_m[checked[1]]}, own);
    return are_alike(own[0], points[checked[0]]) && are_alike(own[1], points[checked[1]]);
  }

 private:
  [[nodiscard]] std::span<const Arrival> direct() const {
    return std::span(arrivals_).first(scene_.sources.size());
  }
  [[nodiscard]] std::span<const Arrival> indirect() const {
    return std::span(arrivals_).subspan(scene_.sources.size());
  }

  /// add_whole(i) finds a seat's arrivals, adds it to the batch of the whole sound and returns its position.
  template <class AddWhole>
  void evaluate(std::span<MapPoint> points, const AddWhole& add_whole) {
    const bool in_room = has_room(scene_.settings);
    for (std::size_t i = 0, first = 0; i < points.size(); ++i) {
      const Vec3 seat_m = add_whole(i);
      points[i] = point_of(scene_.field_of(arrivals_));
      if (in_room) direct_.add(direct(), {}, seat_m);
      if (i + 1 < points.size() && !whole_.is_full()) continue;

      whole_.evaluate();
      if (in_room) direct_.evaluate();
      for (std::size_t k = 0; first + k <= i; ++k) {
        const Heard alone = in_room ? direct_.heard(k) : Heard{};
        judge_poses(listener_, whole_.heard(k), in_room ? &alone : nullptr, points[first + k]);
      }
      first = i + 1;
      whole_.clear();
      direct_.clear();
    }
  }

  const Scene::Model& scene_;
  const Listener::Model& listener_;
  PoseBatch whole_;
  PoseBatch direct_;
  std::vector<Arrival> arrivals_;
};

}  // namespace

MapPoint point_of(const Field& field) {
  const auto narrow = [](double value) { return static_cast<float>(value); };
  return {narrow(field.level_db),
          narrow(field.diffuseness),
          {narrow(field.intensity.x), narrow(field.intensity.y), narrow(field.intensity.z)}};
}

SeatEvaluator field_evaluator(const Scene& scene) {
  return [&scene](std::span<const Vec3> seats_m, std::span<MapPoint> points) {
    for (std::size_t i = 0; i < seats_m.size(); ++i) points[i] = point_of(scene.field(seats_m[i]));
  };
}

void judge_poses(const Listener::Model& listener, const Heard& whole, const Heard* direct, MapPoint& point) {
  for (const Poses::Judged& judged : listener.poses.judged()) {
    point.ic = std::max(point.ic, std::min(whole.poses[judged.pose].ic, 1.0F));
    point.ild_db = std::max(point.ild_db, std::abs(whole.poses[judged.pose].ild_db));
  }
  point.sweet = listener.is_sweet(point.ic, point.ild_db);
  grade_seat(listener.poses, whole, direct, listener.brightness, point);
}

SeatEvaluator table_evaluator(const Scene& scene, const Listener::Model& listener) {
  return [&model = scene.model(), &listener](std::span<const Vec3> seats_m, std::span<MapPoint> points) {
    TableSeats seats(model, listener);
    if (!is_small_square(model, seats_m) || !seats.evaluate_square(seats_m, points))
      seats.evaluate_each(seats_m, points);
  };
}

}  // namespace dsfs::detail
