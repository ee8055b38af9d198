#include "binaural/fast/room_square.hpp"

#include "libdsfs/room/enclosure.hpp"
#include "libdsfs/scene/model.hpp"

namespace dsfs::detail {
namespace {

constexpr int last_in_row = batch_side - 1;

// The longest diagonals of a square, in steps of the room's lattice.
constexpr double longest_with_four_anchors = 0.6;
constexpr double longest_with_nine_anchors = 1.6;

/// Seats that lie further than this from their places in a square are not one.
constexpr double square_tolerance_m = 1e-3;

constexpr int seat_in_square(int row, int column) { return row * batch_side + column; }

/// Runs from 0 to 1 along the square's rows, and across them.
Vec2 place_of(int seat) {
  const int row = seat / batch_side;
  const int column = seat % batch_side;
  return {.x = 1.0 * column / last_in_row, .y = 1.0 * row / last_in_row};
}

}  // namespace

std::optional<RoomSquare> RoomSquare::of(const Scene::Model& scene, std::span<const Vec3> seats_m) {
  if (!scene.enclosure || seats_m.size() != batch_seats) return std::nullopt;
  const double diagonal_in_steps =
      norm(seats_m.back() - seats_m.front()) / scene.enclosure->shell->lattice.step_m().x;
  if (diagonal_in_steps > longest_with_nine_anchors) return std::nullopt;
  const RoomSquare square(seats_m, diagonal_in_steps > longest_with_four_anchors ? 2 : 1);
  for (int seat = 0; seat < batch_seats; ++seat) {
    if (norm(square.position_m(place_of(seat)) - seats_m[seat]) > square_tolerance_m) return std::nullopt;
  }
  return square;
}

Vec3 RoomSquare::position_m(Vec2 place) const {
  const auto in_row = [&](int row) {
    return (1 - place.x) * seats_m_[seat_in_square(row, 0)] +
           place.x * seats_m_[seat_in_square(row, last_in_row)];
  };
  return (1 - place.y) * in_row(0) + place.y * in_row(last_in_row);
}

std::vector<Vec3> RoomSquare::anchors_m() const {
  std::vector<Vec3> anchors;
  for (int row = 0; row <= cells_; ++row) {
    for (int column = 0; column <= cells_; ++column)
      anchors.push_back(position_m({.x = 1.0 * column / cells_, .y = 1.0 * row / cells_}));
  }
  return anchors;
}

AnchorWeights RoomSquare::weights_at(int seat) const {
  const Vec2 place = place_of(seat);
  const int column = std::min(static_cast<int>(place.x * cells_), cells_ - 1);
  const int row = std::min(static_cast<int>(place.y * cells_), cells_ - 1);
  const double along = place.x * cells_ - column;
  const double across = place.y * cells_ - row;
  const int in_row = row * (cells_ + 1) + column;
  const int in_next_row = in_row + cells_ + 1;
  return {{{.anchor = in_row, .weight = (1 - along) * (1 - across)},
           {.anchor = in_row + 1, .weight = along * (1 - across)},
           {.anchor = in_next_row, .weight = (1 - along) * across},
           {.anchor = in_next_row + 1, .weight = along * across}}};
}

// One cell is tested in its middle and in that of an edge, and four cells are tested in their middles.
std::vector<int> RoomSquare::test_seats() const {
  constexpr int middle = batch_side / 2;
  if (cells_ == 1) return {seat_in_square(middle, middle - 1), seat_in_square(0, middle)};
  constexpr int low = batch_side / 4;
  constexpr int high = last_in_row - low;
  return {seat_in_square(low, low), seat_in_square(low, high), seat_in_square(high, low),
          seat_in_square(high, high)};
}

}  // namespace dsfs::detail
