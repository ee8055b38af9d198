#include "binaural/plan/stations.hpp"

#include <fmt/format.h>
#include <tbb/parallel_for.h>

#include <algorithm>
#include <numeric>

#include "libdsfs/io/numbers.hpp"
#include "libdsfs/math/hull.hpp"
#include "libdsfs/warnings.hpp"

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

bool is_ceiling(const Walls& walls, int triangle) {
  const std::vector<std::string>& names = walls.faces().names[walls.surface_of(triangle)];
  return std::find(names.begin(), names.end(), "ceiling") != names.end();
}

/// Returns the outline of all ceilings, seen from above. It is empty if there are none.
Polygon rim_of_ceilings(const Walls& walls) {
  Polygon corners_m;
  for (int triangle = 0; triangle < std::ssize(walls.faces().triangles); ++triangle) {
    if (!is_ceiling(walls, triangle)) continue;
    for (const Vec3& corner_m : walls.faces().triangles[triangle].corners_m)
      corners_m.push_back({corner_m.x, corner_m.y});
  }
  return corners_m.empty() ? Polygon{} : convex_hull(corners_m);
}

/// Returns whether the room holds this spot of the floor plan at any of several heights.
bool is_in_floor_plan(const Walls& walls, Vec3 spot_m) {
  constexpr double slices = 20;
  for (int slice = 1; slice < slices; ++slice) {
    const double z_m = std::lerp(walls.box().low_m.z, walls.box().high_m.z, slice / slices);
    if (walls.contains({spot_m.x, spot_m.y, z_m})) return true;
  }
  return false;
}

void require_inside(const MountingPath& path, bool has_heights, const Walls& walls) {
  constexpr int intervals = 500;
  for (int i = 0; i <= intervals; ++i) {
    const Vec3 point_m = path.at(path.length_m() * i / intervals);
    if (has_heights ? walls.contains(point_m) : is_in_floor_plan(walls, point_m)) continue;
    throw InputError(fmt::format("`along`: the path is outside the room at {},{}{} from the central seat",
                                 format_number(point_m.x, 2), format_number(point_m.y, 2),
                                 has_heights ? "," + format_number(point_m.z, 2) : ""));
  }
}

MountingPath path_of(const Site& site, const Support& support) {
  const Walls* const walls = site.walls();
  if (support.kind == Support::Kind::path) {
    MountingPath path(support.corners_m);
    if (walls != nullptr) require_inside(path, support.fixes_height, *walls);
    return path;
  }
  if (walls == nullptr)
    throw InputError(
        fmt::format("`along: {}` needs a room with walls, as in `room: 24x16x10,1.6`; or give a path, "
                    "as in `along: 5,4;-5,4;-5,-4;5,-4`",
                    support.name));
  if (support.kind == Support::Kind::walls)
    return MountingPath::along_walls(*walls, site.seating().highest_ears_m());
  const Polygon rim_m = rim_of_ceilings(*walls);
  if (rim_m.size() < 3) throw InputError("`along: ceiling`: the room has no ceiling; give a path");
  return MountingPath::around(rim_m);
}

/// What one point of a path offers.
struct Survey {
  std::vector<std::vector<Place>> storeys;  ///< From the top down. None is empty.
  Rule last_broken = Rule::in_room;         ///< Of the positions that came furthest through the checks.
};

/// Finds the places at the points of one support's path.
class Surveyor {
 public:
  Surveyor(const Site& site, const Support& support, double length_m, Exemptions exemptions)
      : site_(site), support_(support), length_m_(length_m), exemptions_(std::move(exemptions)) {}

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
  Exemptions exemptions_;
};

struct SurveyedSupport {
  std::vector<StationRun> runs;
  Rule last_broken = Rule::in_room;
};

SurveyedSupport survey_support(const Site& site, const Support& support, double length_m,
                               const Exemptions& exemptions) {
  constexpr double most_intervals = 600;
  constexpr double most_intervals_overhead = 200;
  /// A ring halfway to the middle of a ceiling is half as long as its rim.
  constexpr double part_of_rim = 0.5;
  // A single mast counts as so much of a path.
  constexpr double length_of_mast_m = 1;
  const bool is_overhead = support.kind == Support::Kind::ceiling;
  const MountingPath path = path_of(site, support);
  // An even number puts a station on the axis halfway along a symmetric path.
  const double wanted =
      std::min(path.length_m() / position_step_m, is_overhead ? most_intervals_overhead : most_intervals);
  const int intervals = 2 * static_cast<int>(std::ceil(wanted / 2));
  const double spacing_m = intervals > 0 ? path.length_m() / intervals : length_of_mast_m;

  const Surveyor surveyor(site, support, length_m, exemptions);
  const auto is_on_axis = [&](std::size_t i) {
    return std::abs(path.at(static_cast<double>(i) * spacing_m).y) < position_step_m / 2;
  };
  std::vector<Survey> surveys(path.is_closed() ? intervals : intervals + 1);
  tbb::parallel_for(std::size_t{0}, surveys.size(), [&](std::size_t i) {
    surveys[i] = surveyor.survey(path.at(static_cast<double>(i) * spacing_m), is_on_axis(i));
  });

  SurveyedSupport found;
  for (std::size_t i = 0; i < surveys.size(); ++i) {
    found.last_broken = std::max(found.last_broken, surveys[i].last_broken);
    for (std::size_t storey = 0; storey < surveys[i].storeys.size(); ++storey) {
      if (storey == found.runs.size())
        found.runs.push_back({.is_closed = storey == 0 && path.is_closed(), .exemptions = exemptions});
      found.runs[storey].stations.push_back({.places = std::move(surveys[i].storeys[storey]),
                                             .length_m = is_overhead ? part_of_rim * spacing_m : spacing_m,
                                             .is_on_axis = is_on_axis(i),
                                             .is_overhead = is_overhead});
    }
  }
  return found;
}

}  // namespace

std::size_t Station::nearest_to(double rise_m) const {
  const auto is_nearer = [&](const Place& a, const Place& b) {
    return std::abs(a.rise_m - rise_m) < std::abs(b.rise_m - rise_m);
  };
  return std::min_element(places.begin(), places.end(), is_nearer) - places.begin();
}

std::vector<StationRun> find_stations(const Site& site, const std::vector<Support>& supports, double length_m,
                                      Warnings& warnings) {
  std::vector<StationRun> runs;
  for (const Support& support : supports) {
    Exemptions exemptions{.from_heights = support.fixes_height};
    if (support.kind == Support::Kind::path) exemptions.distance_to_glass_m = 0;
    SurveyedSupport found = survey_support(site, support, length_m, exemptions);
    if (found.runs.empty() && found.last_broken == Rule::glass) {
      exemptions.distance_to_glass_m = 0;
      found = survey_support(site, support, length_m, exemptions);
      warnings.push_back(
          {code_of(WarningCode::hangs_on_glass),
           fmt::format("`along: {}` offers only glass and doors, so the plan hangs on those. If they "
                       "cannot bear loudspeakers, give a path",
                       support.name)});
    }
    if (found.runs.empty())
      throw InputError(fmt::format("`along: {}`: loudspeakers do not fit there, since every place {}",
                                   support.name, site.describe(found.last_broken)));
    runs.insert(runs.end(), found.runs.begin(), found.runs.end());
  }
  return runs;
}

bool paths_mirror_sideways(const std::vector<Support>& supports) {
  constexpr int intervals = 100;
  std::vector<std::pair<MountingPath, bool>> paths;
  for (const Support& support : supports) {
    if (support.kind == Support::Kind::path)
      paths.emplace_back(MountingPath(support.corners_m), support.fixes_height);
  }
  for (const auto& one : paths) {
    for (int i = 0; i <= intervals; ++i) {
      const Vec3 image_m = mirrored_sideways(one.first.at(one.first.length_m() * i / intervals));
      const auto holds_image = [&](const auto& other) {
        return other.second == one.second && other.first.distance_m(image_m) <= position_step_m;
      };
      if (std::none_of(paths.begin(), paths.end(), holds_image)) return false;
    }
  }
  return true;
}

}  // namespace dsfs::detail
