#include "binaural/fast/room_square.hpp"

#include <numeric>

#include "binaural/fast/pooling.hpp"
#include "libdsfs/room/enclosure.hpp"
#include "libdsfs/scene/model.hpp"

namespace dsfs::detail {
namespace {

constexpr int last_in_row = batch_side - 1;

/// From 0 to 1 along the square's rows, and across them.
Vec2 place_of(int seat) {
  const int row = seat / batch_side;
  return {1.0 * (seat % batch_side) / last_in_row, 1.0 * row / last_in_row};
}

/// The table's own steps leave differences of about half of these.
bool are_alike(const MapPoint& a, const MapPoint& b) {
  return std::abs(a.ic - b.ic) < 0.005 && std::abs(a.ild_db - b.ild_db) < 0.025 &&
         std::abs(a.level_db - b.level_db) < 0.02 && std::abs(a.diffuseness - b.diffuseness) < 0.003;
}

}  // namespace

RoomEars::RoomEars(const Scene::Model& scene, const Listener::Model& listener,
                   std::function<void(std::span<Arrival>)> colour)
    : scene_(scene), listener_(listener), colour_(std::move(colour)), batch_{listener.poses.run_length()} {}

std::span<const Arrival> RoomEars::direct() const {
  return std::span(arrivals_).first(scene_.sources.size());
}

void RoomEars::listen(Vec3 seat_m, RoomSound& sound) {
  scene_.find_arrivals(seat_m, arrivals_);
  const auto indirect = std::span(arrivals_).subspan(scene_.sources.size());
  sound.sums = {};
  sound.sums.add_indirect(indirect);
  sound.flow = {.direction = -1 * scene_.field_of(indirect).intensity, .power = sound.sums.power()};
  const double whole_power = sound.sums.power() + scene_.total_power(direct());
  if (colour_) colour_(indirect);
  const std::span<const Arrival> pooled = pool_weak_images(indirect, whole_power, pooled_);
  auto& table = listener_.cached<DirectionTable>();
  batch_.clear();
  for (const double start_deg : listener_.poses.run_starts_deg())
    table.add_run({}, pooled, {1 / whole_power, listener_.poses.faced_deg(seat_m) + start_deg}, batch_);
  for (Tap& tap : batch_.taps) tap.weight *= static_cast<float>(whole_power / sound.sums.power());
  sum_runs(table.rows(), batch_, sound.rows);
}

std::optional<RoomSquare> RoomSquare::of(const Scene::Model& scene, std::span<const Vec3> seats_m) {
  if (!scene.enclosure || seats_m.size() != batch_seats) return std::nullopt;
  const double in_lattice_steps =
      norm(seats_m.back() - seats_m.front()) / scene.enclosure->shell->lattice.step_m().x;
  if (in_lattice_steps > 1.6) return std::nullopt;
  const RoomSquare square(seats_m, in_lattice_steps > 0.6 ? 2 : 1);
  for (int seat = 0; seat < batch_seats; ++seat) {
    if (norm(square.position_at(place_of(seat).x, place_of(seat).y) - seats_m[seat]) > 1e-3)
      return std::nullopt;
  }
  return square;
}

Vec3 RoomSquare::position_at(double along, double across) const {
  const auto in_row = [&](int first) {
    return (1 - along) * seats_m_[first] + along * seats_m_[first + last_in_row];
  };
  return (1 - across) * in_row(0) + across * in_row(batch_seats - batch_side);
}

std::vector<RoomSound> RoomSquare::listen_at_anchors(RoomEars& ears) const {
  std::vector<RoomSound> anchors;
  for (int row = 0; row <= cells_; ++row) {
    for (int column = 0; column <= cells_; ++column)
      ears.listen(position_at(1.0 * column / cells_, 1.0 * row / cells_), anchors.emplace_back());
  }
  return anchors;
}

RoomSquare::Shares RoomSquare::shares_at(int seat) const {
  const Vec2 place = place_of(seat);
  const int column = std::min(static_cast<int>(place.x * cells_), cells_ - 1);
  const int row = std::min(static_cast<int>(place.y * cells_), cells_ - 1);
  const double s = place.x * cells_ - column;
  const double t = place.y * cells_ - row;
  const int first = row * (cells_ + 1) + column;
  return {{{first, (1 - s) * (1 - t)},
           {first + 1, s * (1 - t)},
           {first + cells_ + 1, (1 - s) * t},
           {first + cells_ + 2, s * t}}};
}

void RoomSquare::evaluate(const Evaluate& blended, const Evaluate& own, std::span<MapPoint> points) const {
  const auto at = [](int row, int column) { return row * batch_side + column; };
  const std::vector<int> checked =
      cells_ == 1 ? std::vector{at(4, 3), at(0, 4)} : std::vector{at(2, 2), at(2, 5), at(5, 2), at(5, 5)};
  std::vector<MapPoint> from_anchors(checked.size());
  std::vector<MapPoint> from_own(checked.size());
  blended(checked, from_anchors);
  own(checked, from_own);
  const bool agrees = std::equal(from_own.begin(), from_own.end(), from_anchors.begin(), are_alike);

  std::vector<int> others(batch_seats);
  std::iota(others.begin(), others.end(), 0);
  std::erase_if(others, [&](int seat) { return std::count(checked.begin(), checked.end(), seat) > 0; });
  std::vector<MapPoint> found(others.size());
  (agrees ? blended : own)(others, found);
  for (std::size_t i = 0; i < checked.size(); ++i) points[checked[i]] = from_own[i];
  for (std::size_t i = 0; i < others.size(); ++i) points[others[i]] = found[i];
}

}  // namespace dsfs::detail
