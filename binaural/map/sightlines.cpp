#include "binaural/map/sightlines.hpp"

#include <fmt/format.h>
#include <tbb/parallel_for.h>

#include <algorithm>
#include <numbers>

#include "binaural/map/blocks.hpp"
#include "libdsfs/io/text.hpp"
#include "libdsfs/room/enclosure.hpp"
#include "libdsfs/scene/radiator.hpp"
#include "libdsfs/warnings.hpp"

namespace dsfs::detail {
namespace {

/// Ears that are closer to a loudspeaker than this lie in no direction from it.
constexpr double least_way_m = 1e-3;

bool absorbs_beneath(const Enclosure& room, Vec3 ears_m) {
  constexpr std::size_t band_at_1_khz = 2;
  constexpr double least_absorption = 0.5;
  constexpr double rounding = 1e-6;
  const Walls& walls = room.walls();
  const Hit floor = walls.first_hit({.start_m = ears_m, .way = {0, 0, -1}});
  if (!floor) return false;
  const int surface = walls.faces().triangles[floor.triangle].surface;
  return 1 - room.kept_in_coarse_bands[surface][band_at_1_khz] > least_absorption + rounding;
}

/// Returns the point of a straight edge whose direction is nearest to the axis, if that lies between its
/// ends. Both ends count from the loudspeaker.
std::optional<Vec3> nearest_within_edge(Vec3 axis, Vec3 from_m, Vec3 to_m) {
  const Vec3 edge_m = to_m - from_m;
  const Vec3 normal = cross(from_m, to_m);
  // The plane through the axis and the normal cuts the edge at that point.
  const Vec3 cutting = cross(normal, axis);
  const double along = -dot(cutting, from_m) / dot(cutting, edge_m);
  if (!(along > 0 && along < 1)) return std::nullopt;
  return from_m + along * edge_m;
}

/// Returns the ways to all points of a block at which the angle to the axis can be smallest.
std::vector<Vec3> candidate_ways(const Seating::Block& block, Vec3 position_m, Vec3 axis) {
  std::vector<Vec3> ways_m;
  const double height_m = block.cut.distance_m(position_m);
  const double descent = height_m - block.cut.distance_m(position_m + axis);
  if (height_m * descent > 0) {
    const Vec3 way_m = height_m / descent * axis;
    const Vec3 hit_m = position_m + way_m;
    if (polygon_contains(block.outline, {hit_m.x, hit_m.y})) ways_m.push_back(way_m);
  }
  Vec3 from_m = block.cut.to_room(block.outline.back()) - position_m;
  for (const Vec2& corner : block.outline) {
    const Vec3 to_m = block.cut.to_room(corner) - position_m;
    ways_m.push_back(to_m);
    if (const std::optional<Vec3> within_m = nearest_within_edge(axis, from_m, to_m))
      ways_m.push_back(*within_m);
    from_m = to_m;
  }
  return ways_m;
}

/// Returns the cosine of the angle between a unit vector and a way, which is least for a way without a
/// length.
double closeness(Vec3 axis, Vec3 way_m) {
  const double distance_m = norm(way_m);
  return distance_m < least_way_m ? -HUGE_VAL : dot(axis, way_m) / distance_m;
}

/// Returns the mean power of the bands from 2 to 8 kHz, at a point in the loudspeaker's own axes.
double treble_at(const Emitter& loudspeaker, Vec3 own_m) {
  static const std::pair<int, int> bands{BandPlace(2000).below + 1, BandPlace(8000).below + 1};
  Arrival arrival{.power = 1};
  loudspeaker.radiator->shape(own_m, arrival);
  double factor = 1;
  if (arrival.spectrum) {
    float sum = 0;
    for (int b = bands.first; b < bands.second; ++b) sum += (*arrival.spectrum)[b];
    factor = static_cast<double>(sum) / (bands.second - bands.first);
  }
  const double distance_m2 = std::max(dot(own_m, own_m), square(least_way_m));
  const double decay = loudspeaker.beta == 1 ? 1 / distance_m2 : std::pow(distance_m2, -loudspeaker.beta);
  return arrival.power * factor * decay;
}

/// Whether it gives no seat less than the farthest one.
bool covers_everything(const Emitter& loudspeaker) {
  return loudspeaker.model == SourceModel::plane || (loudspeaker.is_omnidirectional && loudspeaker.beta >= 0);
}

}  // namespace

bool has_seats(const MapSettings& resolved) {
  constexpr double least_area_m2 = 1e-9;
  return resolved.plane == Plane::xy && resolved.tilt_deg == 0 &&
         polygon_area(resolved.audience_m) >= least_area_m2;
}

Sightlines::Sightlines(const MapSettings& resolved, std::shared_ptr<const Enclosure> enclosure)
    : seating_(resolved), enclosure_(std::move(enclosure)) {
  constexpr double seats = 1000;
  spacing_m_ = std::sqrt(seating_.area_m2() / seats);
  for (std::size_t block = 0; block < seating_.blocks().size(); ++block) add_seats(block);
  for (std::size_t block = 0; block < seating_.blocks().size(); ++block) add_outline(block);
  for (const Ears& one : ears_)
    is_absorbing_.push_back(enclosure_ && one.area_m2 > 0 && absorbs_beneath(*enclosure_, one.position_m));
}

const Walls* Sightlines::walls() const { return enclosure_ ? &enclosure_->walls() : nullptr; }

// Seats lie in lines from the back to the front. Each line is shifted by its own part of the spacing, so that
// no edge of a beam follows a row, and by the same part as its mirror image.
void Sightlines::add_seats(std::size_t block) {
  constexpr double fewest_lines = 4;
  constexpr double most_lines = 400;
  constexpr double most_in_line = 250;
  const Seating::Block& seats = seating_.blocks()[block];
  const Extent box = bounding_box(seats.outline);
  const double width_m = box.high_m.y - box.low_m.y;
  const int lines = static_cast<int>(std::clamp(std::round(width_m / spacing_m_), fewest_lines, most_lines));
  for (int line = 0; line < lines; ++line) {
    const double y_m = box.low_m.y + width_m * (line + 0.5) / lines;
    const double shift = std::fmod(0.5 + std::min(line, lines - 1 - line) * std::numbers::phi, 1);
    for (const Interval& span_m : polygon_spans(seats.outline, y_m)) {
      const double length_m = span_m.high - span_m.low;
      const int count = static_cast<int>(std::clamp(std::round(length_m / spacing_m_), 1.0, most_in_line));
      for (int seat = 0; seat < count; ++seat) {
        ears_.push_back(
            {.position_m = seats.cut.to_room({span_m.low + length_m * (seat + shift) / count, y_m}),
             .block = block,
             .area_m2 = length_m / count * width_m / lines});
      }
    }
  }
}

void Sightlines::add_outline(std::size_t block) {
  constexpr double most_on_edge = 50;
  const Seating::Block& seats = seating_.blocks()[block];
  // Only walls make points between the corners matter.
  const bool may_be_hidden = walls() != nullptr && !walls()->is_plain();
  Vec3 from_m = seats.cut.to_room(seats.outline.back());
  for (const Vec2& corner : seats.outline) {
    const Vec3 to_m = seats.cut.to_room(corner);
    const double steps =
        may_be_hidden ? std::clamp(std::ceil(norm(to_m - from_m) / spacing_m_), 1.0, most_on_edge) : 1;
    for (int step = 0; step < steps; ++step)
      ears_.push_back({.position_m = from_m + step / steps * (to_m - from_m), .block = block});
    from_m = to_m;
  }
}

AudienceView::AudienceView(const Sightlines& sightlines, Vec3 position_m)
    : sightlines_(&sightlines),
      position_m_(position_m),
      eye_m_(sightlines.walls() != nullptr ? sightlines.walls()->off_the_walls(position_m) : position_m) {
  const std::vector<Sightlines::Ears>& ears = sightlines.ears();
  bool sees_seat = false;
  seen_.reserve(ears.size());
  for (std::size_t i = 0; i < ears.size(); ++i) {
    if (!can_see(ears[i].position_m)) continue;
    seen_.push_back(i);
    if (ears[i].area_m2 > 0) sees_seat = true;
    farthest_m_ = std::max(farthest_m_, norm(ears[i].position_m - position_m));
  }
  if (!sees_seat) seen_.clear();
}

bool AudienceView::can_see(Vec3 ears_m) const {
  return sightlines_->walls() == nullptr || !sightlines_->walls()->blocks_sight(eye_m_, ears_m);
}

double AudienceView::seen_share() const {
  double seen_m2 = 0;
  for (const std::size_t i : seen_) seen_m2 += sightlines_->ears()[i].area_m2;
  return seen_m2 / sightlines_->seating().area_m2();
}

// Where nothing hides it, the nearest of a block's candidates is the answer. Otherwise the answer may lie on
// the edge of a shadow, which is then sought around the best of the seen seats.
Vec3 AudienceView::way_nearest_to(Vec3 axis) const {
  axis = direction_of(axis);
  Vec3 best_m = -1 * axis;
  double best = -HUGE_VAL;
  double best_if_seen = -HUGE_VAL;
  for (const Seating::Block& block : sightlines_->seating().blocks()) {
    for (const Vec3& way_m : candidate_ways(block, position_m_, axis)) {
      const double close = closeness(axis, way_m);
      best_if_seen = std::max(best_if_seen, close);
      if (close <= best || !can_see(position_m_ + way_m)) continue;
      best = close;
      best_m = way_m;
    }
  }
  if (best == best_if_seen) return best_m;

  const std::vector<Sightlines::Ears>& ears = sightlines_->ears();
  const auto is_further_off = [&](std::size_t a, std::size_t b) {
    return closeness(axis, ears[a].position_m - position_m_) <
           closeness(axis, ears[b].position_m - position_m_);
  };
  const Vec3 found_m = refined(axis, ears[*std::max_element(seen_.begin(), seen_.end(), is_further_off)]);
  return closeness(axis, found_m) > best ? found_m : best_m;
}

// Ever finer square lattices are laid around the best point so far.
Vec3 AudienceView::refined(Vec3 axis, const Sightlines::Ears& start) const {
  constexpr int lattices = 4;
  constexpr int steps_each_way = 4;
  const Seating::Block& block = sightlines_->seating().blocks()[start.block];
  Vec3 best_m = start.position_m;
  double step_m = sightlines_->spacing_m() / 2;
  for (int lattice = 0; lattice < lattices; ++lattice) {
    const Vec3 middle_m = best_m;
    for (int i = -steps_each_way; i <= steps_each_way; ++i) {
      for (int j = -steps_each_way; j <= steps_each_way; ++j) {
        const Vec2 spot_m{middle_m.x + i * step_m, middle_m.y + j * step_m};
        const Vec3 ears_m = block.cut.to_room(spot_m);
        const bool is_nearer = closeness(axis, ears_m - position_m_) > closeness(axis, best_m - position_m_);
        if (is_nearer && polygon_contains(block.outline, spot_m) && can_see(ears_m)) best_m = ears_m;
      }
    }
    step_m /= 3;
  }
  return best_m - position_m_;
}

Vec3 AudienceView::mean_way() const {
  Vec3 sum;
  for (const std::size_t i : seen_) {
    const Sightlines::Ears& seat = sightlines_->ears()[i];
    sum = sum + seat.area_m2 * direction_of(seat.position_m - position_m_);
  }
  return direction_of(sum);
}

// The most that it sends to the distance of the farthest seat is sought in its own upright plane.
double AudienceView::least_treble(const Emitter& loudspeaker) const {
  constexpr int steps_each_way = 180;
  constexpr double step_deg = 0.5;
  constexpr double tolerated_loss_db = 6;
  if (covers_everything(loudspeaker)) return 0;
  static const std::vector<Vec3> fan = [] {
    std::vector<Vec3> directions;
    for (int step = -steps_each_way; step <= steps_each_way; ++step)
      directions.push_back(unit_vector(0, step * step_deg));
    return directions;
  }();
  double most = 0;
  for (const Vec3& direction : fan) most = std::max(most, treble_at(loudspeaker, farthest_m_ * direction));
  return most * square(db_to_amplitude(-tolerated_loss_db));
}

double AudienceView::coverage(const Emitter& loudspeaker, double least_treble) const {
  if (covers_everything(loudspeaker)) return 1;
  double seen_m2 = 0;
  double covered_m2 = 0;
  for (const std::size_t i : seen_) {
    const Sightlines::Ears& seat = sightlines_->ears()[i];
    if (seat.area_m2 == 0) break;
    const Vec3 to_seat_m = seat.position_m - position_m_;
    const Vec3 way_m = to_seat_m - dot(to_seat_m, loudspeaker.line_axis) * loudspeaker.line_axis;
    seen_m2 += seat.area_m2;
    if (treble_at(loudspeaker, loudspeaker.axes.to_own(way_m)) >= least_treble) covered_m2 += seat.area_m2;
  }
  return covered_m2 / seen_m2;
}

bool AudienceView::grazes() const {
  const double grazing_sine = std::sin(radians(grazing_angle_deg));
  const std::vector<Seating::Block>& blocks = sightlines_->seating().blocks();
  double grazed_m2 = 0;
  for (const std::size_t i : seen_) {
    if (!sightlines_->sits_on_absorbing_floor(i)) continue;
    const Sightlines::Ears& seat = sightlines_->ears()[i];
    const double sine = dot(blocks[seat.block].normal, direction_of(position_m_ - seat.position_m));
    if (sine < grazing_sine) grazed_m2 += seat.area_m2;
  }
  return grazed_m2 > sightlines_->seating().area_m2() / 2;
}

bool can_miss(const Emitter& loudspeaker) {
  const bool is_real = loudspeaker.model == SourceModel::point || loudspeaker.model == SourceModel::column;
  return is_real && !loudspeaker.is_omnidirectional;
}

std::vector<AimAssessment> assess_aims(const Scene& scene, const MapSettings& resolved) {
  const std::vector<Emitter> loudspeakers = emitters_of(scene);
  std::vector<AimAssessment> aims(loudspeakers.size());
  if (!has_seats(resolved)) return aims;
  const Sightlines sightlines(resolved, shared_enclosure_of(scene));
  tbb::parallel_for(std::size_t{0}, aims.size(), [&](std::size_t l) {
    const Emitter& one = loudspeakers[l];
    if (sightlines.walls() == nullptr && covers_everything(one)) {
      aims[l].coverage = 1;
      return;
    }
    const AudienceView view(sightlines, one.position_m);
    if (!view.sees_ears()) return;
    if (can_miss(one)) aims[l].miss_deg = view.miss_deg(one.aim);
    aims[l].coverage = view.coverage(one, view.least_treble(one));
    aims[l].grazes = view.grazes();
  });
  return aims;
}

Warnings check_aims(const Scene& scene, const std::vector<AimAssessment>& aims) {
  std::vector<int> missing;
  std::vector<int> grazing;
  double widest_deg = 0;
  for (std::size_t l = 0; l < aims.size(); ++l) {
    const Loudspeaker& one = scene.layout().loudspeakers[l];
    if (one.gain == 0) continue;
    const double miss_deg = aims[l].miss_deg.value_or(0);
    widest_deg = std::max(widest_deg, miss_deg);
    if (miss_deg > wide_miss_deg) missing.push_back(one.channel);
    if (aims[l].grazes) grazing.push_back(one.channel);
  }
  Warnings found;
  if (!missing.empty()) {
    found.push_back({code_of(WarningCode::aim_misses),
                     fmt::format("these point past every listener by over {:g}°, and by up to {:.0f}°, so "
                                 "the audience gets only what they radiate off their axes: channel {}",
                                 wide_miss_deg, widest_deg, list_numbers(missing))});
  }
  if (!grazing.empty()) {
    found.push_back({code_of(WarningCode::audience_grazed),
                     fmt::format("most seats see these less than {:g}° above the other listeners, whose "
                                 "shadow the model lacks, so they carry less far than predicted: channel {}",
                                 grazing_angle_deg, list_numbers(grazing))});
  }
  return found;
}

}  // namespace dsfs::detail
