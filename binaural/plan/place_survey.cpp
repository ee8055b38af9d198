#include "binaural/plan/place_survey.hpp"

#include <algorithm>

namespace dsfs::detail {
namespace {

/// Rounding to whole steps can take a position this much nearer to a surface.
constexpr double rounding_reserve_m = 0.045;

Vec3 in_whole_steps(Vec3 position_m) {
  return {rounded_to(position_m.x, position_step_m), rounded_to(position_m.y, position_step_m),
          rounded_to(position_m.z, position_step_m)};
}

/// Returns the point at this distance from the nearest wall that is reached by moving sideways, or nothing if
/// no wall is within reach. A few steps settle it in a corner and under a leaning wall.
std::optional<Vec3> beside_wall(const Walls& walls, Vec3 point_m, double distance_m, double reach_m) {
  constexpr int most_steps = 6;
  constexpr double settled_m = 1e-4;
  constexpr double least_sideways_part = 0.7;
  const Vec3 start_m = point_m;
  const auto is_wall = [&](int triangle) { return walls.is_steep(triangle); };
  for (int step = 0; step < most_steps; ++step) {
    const Vec3 off_wall_m = walls.off_the_walls(point_m);
    const std::optional<NearFace> wall = walls.nearest_face(off_wall_m, reach_m + distance_m, is_wall);
    if (!wall) return std::nullopt;
    const double side = walls.contains(off_wall_m) ? 1 : -1;
    const double shortfall_m = distance_m - side * wall->distance_m;
    if (std::abs(shortfall_m) < settled_m) break;
    const Vec3 inwards = horizontal(side * direction_of(off_wall_m - wall->point_m));
    if (norm(inwards) < least_sideways_part) return std::nullopt;
    point_m = horizontal(off_wall_m) + Vec3{0, 0, start_m.z} + shortfall_m / dot(inwards, inwards) * inwards;
  }
  if (norm(point_m - start_m) > reach_m) return std::nullopt;
  return point_m;
}

/// Finds the places at the points of one support's path.
class Surveyor {
 public:
  Surveyor(const Site& site, const Support& support, double length_m, const Exemptions& exemptions)
      : site_(site), support_(support), length_m_(length_m), exemptions_(exemptions) {}

  [[nodiscard]] Survey survey(Vec3 point_m, bool is_on_axis) const {
    Survey found;
    if (support_.kind == Support::Kind::ceiling) {
      survey_ceilings(point_m, is_on_axis, found);
    } else if (support_.fixes_height) {
      const std::optional<Vec3> position_m = place_near(point_m, is_on_axis, found);
      if (position_m) found.storeys = {{Place{.position_m = *position_m}}};
    } else {
      survey_heights(point_m, is_on_axis, found);
    }
    return found;
  }

 private:
  [[nodiscard]] std::optional<Vec3> permitted(Vec3 point_m, bool is_on_axis, Survey& found) const {
    if (is_on_axis) point_m.y = 0;
    const Vec3 position_m = in_whole_steps(point_m);
    const std::optional<Rule> broken = site_.broken_rule(position_m, length_m_, exemptions_);
    if (!broken) return position_m;
    found.last_broken = std::max(found.last_broken, *broken);
    return std::nullopt;
  }

  // A place on the walls follows them where they lean or step. A path that the user drew on a wall moves off
  // it by no more than a bracket's length.
  [[nodiscard]] std::optional<Vec3> place_near(Vec3 point_m, bool is_on_axis, Survey& found) const {
    constexpr double bracket_length_m = default_clearance_m + position_step_m;
    constexpr double step_in_wall_m = 1;
    constexpr double greatest_lean = 0.6;
    const double clearance_m = site_.rules().clearance_m;
    double reach_m = bracket_length_m;
    if (support_.kind == Support::Kind::walls) {
      reach_m = clearance_m + step_in_wall_m +
                greatest_lean * std::abs(point_m.z - site_.seating().highest_ears_m());
    } else {
      if (const std::optional<Vec3> position_m = permitted(point_m, is_on_axis, found)) return position_m;
      const bool is_too_near =
          site_.walls() != nullptr && site_.walls()->nearest_face(point_m, clearance_m + rounding_reserve_m);
      if (!is_too_near) return std::nullopt;
    }
    for (const double distance_m : {clearance_m, clearance_m + rounding_reserve_m}) {
      const std::optional<Vec3> beside_m = beside_wall(*site_.walls(), point_m, distance_m, reach_m);
      if (!beside_m) {
        if (site_.walls()->contains(point_m))
          found.last_broken = std::max(found.last_broken, Rule::clearance);
        break;
      }
      if (const std::optional<Vec3> position_m = permitted(*beside_m, is_on_axis, found)) return position_m;
    }
    return std::nullopt;
  }

  /// Returns the blocks whose ears may be the nearest at some height over this spot, the highest first.
  [[nodiscard]] std::vector<Site::NearestEars> blocks_near(Vec3 spot_m) const {
    constexpr std::size_t most_storeys = 4;
    std::vector<Site::NearestEars> near;
    for (const Seating::Block& block : site_.seating().blocks())
      near.push_back({.position_m = block.nearest(spot_m), .block = near.size()});
    std::stable_sort(near.begin(), near.end(), [&](const auto& a, const auto& b) {
      return norm(horizontal(a.position_m - spot_m)) < norm(horizontal(b.position_m - spot_m));
    });
    near.resize(std::min(near.size(), most_storeys));
    std::stable_sort(near.begin(), near.end(),
                     [](const auto& a, const auto& b) { return a.position_m.z > b.position_m.z; });
    return near;
  }

  /// Returns levels from the lowest to the highest that the rules permit over these ears.
  [[nodiscard]] std::vector<double> levels_over_m(double ears_z_m) const {
    constexpr double most_intervals = 40;
    constexpr double rounding_steps = 1e-6;
    const Interval heights_m = site_.rules().heights_m;
    Interval z_m{.low = ears_z_m + heights_m.low, .high = ears_z_m + heights_m.high};
    if (const Walls* const walls = site_.walls()) {
      const double headroom_m = std::max(site_.rules().clearance_m, length_m_ / 2 + position_step_m);
      z_m.high = std::max(z_m.low + position_step_m, std::min(z_m.high, walls->box().high_m.z - headroom_m));
    }
    const double lowest = std::ceil(z_m.low / position_step_m - rounding_steps);
    const double highest = std::max(lowest, std::floor(z_m.high / position_step_m + rounding_steps));
    const double intervals = std::min(highest - lowest, most_intervals);
    std::vector<double> levels_m;
    for (int i = 0; i <= intervals; ++i)
      levels_m.push_back(position_step_m *
                         std::round(std::lerp(lowest, highest, i / std::max(intervals, 1.0))));
    return levels_m;
  }

  void survey_heights(Vec3 spot_m, bool is_on_axis, Survey& found) const {
    for (const Site::NearestEars& ears : blocks_near(in_whole_steps(spot_m))) {
      std::vector<Place> places;
      for (const double z_m : levels_over_m(ears.position_m.z)) {
        const Vec3 point_m{spot_m.x, spot_m.y, z_m};
        if (site_.nearest_ears(point_m).block != ears.block) continue;
        const std::optional<Vec3> position_m = place_near(point_m, is_on_axis, found);
        if (position_m) places.push_back({.position_m = *position_m, .rise_m = z_m - ears.position_m.z});
      }
      if (!places.empty()) found.storeys.push_back(std::move(places));
    }
  }

  /// Returns a place, or nothing, under each ceiling that has air beneath it over this spot, from the top
  /// down.
  [[nodiscard]] std::vector<std::optional<Vec3>> under_ceilings(Vec3 spot_m, bool is_on_axis,
                                                                Survey& found) const {
    constexpr double doubled_face_m = 0.01;
    const Walls& walls = *site_.walls();
    const Ray downwards{.start_m = {spot_m.x, spot_m.y, walls.box().high_m.z + 1}, .way = {0, 0, -1}};
    std::vector<Hit> hits;
    walls.find_hits(downwards, hits);
    std::vector<std::optional<Vec3>> positions_m;
    double last_m = -HUGE_VAL;
    for (const Hit& hit : hits) {
      if (!is_ceiling(walls, hit.triangle) || hit.distance_m < last_m + doubled_face_m) continue;
      if (!walls.contains(downwards.at(hit.distance_m + doubled_face_m))) continue;
      last_m = hit.distance_m;
      const Vec3 normal = direction_of(walls.faces().triangles[hit.triangle].area_m2());
      const Vec3 inwards = normal.z < 0 ? normal : -1 * normal;
      const double headroom_m = length_m_ > 0 ? -inwards.z * (length_m_ / 2 + position_step_m) : 0;
      const double distance_m = std::max(site_.rules().clearance_m, headroom_m);
      const Vec3 on_ceiling_m = downwards.at(hit.distance_m);
      std::optional<Vec3> position_m = permitted(on_ceiling_m + distance_m * inwards, is_on_axis, found);
      if (!position_m)
        position_m = permitted(on_ceiling_m + (distance_m + rounding_reserve_m) * inwards, is_on_axis, found);
      positions_m.push_back(position_m);
    }
    return positions_m;
  }

  // The spots crowd towards the rim, where a dome is steep.
  void survey_ceilings(Vec3 rim_m, bool is_on_axis, Survey& found) const {
    constexpr int spots = 60;
    for (int i = spots; i >= 0; --i) {
      const Vec3 middle_m = site_.seating().centroid_m();
      const Vec3 spot_m = middle_m + std::sin(pi / 2 * i / (spots + 0.5)) * (rim_m - middle_m);
      const std::vector<std::optional<Vec3>> positions_m = under_ceilings(spot_m, is_on_axis, found);
      found.storeys.resize(std::max(found.storeys.size(), positions_m.size()));
      for (std::size_t storey = 0; storey < positions_m.size(); ++storey) {
        const std::optional<Vec3>& position_m = positions_m[storey];
        if (!position_m) continue;
        std::vector<Place>& places = found.storeys[storey];
        const double rise_m =
            places.empty() ? 0 : places.back().rise_m + norm(*position_m - places.back().position_m);
        places.push_back({.position_m = *position_m, .rise_m = rise_m});
      }
    }
    std::erase_if(found.storeys, [](const std::vector<Place>& places) { return places.empty(); });
  }

  const Site& site_;
  const Support& support_;
  double length_m_;
  const Exemptions& exemptions_;
};

}  // namespace

bool is_ceiling(const Walls& walls, int triangle) {
  const std::vector<std::string>& names = walls.faces().names[walls.surface_of(triangle)];
  return std::find(names.begin(), names.end(), "ceiling") != names.end();
}

Survey survey_places(const Site& site, const Support& support, double length_m, const Exemptions& exemptions,
                     Vec3 point_m, bool is_on_axis) {
  return Surveyor(site, support, length_m, exemptions).survey(point_m, is_on_axis);
}

}  // namespace dsfs::detail
