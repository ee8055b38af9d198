#include "binaural/plan/stations.hpp"

#include <fmt/format.h>
#include <tbb/parallel_for.h>

#include <algorithm>

#include "binaural/plan/place_survey.hpp"
#include "libdsfs/io/numbers.hpp"
#include "libdsfs/math/hull.hpp"
#include "libdsfs/warnings.hpp"

namespace dsfs::detail {
namespace {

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

struct SurveyedSupport {
  std::vector<StationRun> runs;
  Rule last_broken = Rule::in_room;
};

SurveyedSupport survey_support(const Site& site, const Support& support, double length_m,
                               const Exemptions& exemptions) {
  constexpr double most_intervals = 600;
  constexpr double most_intervals_overhead = 200;
  // A ring halfway to the middle of a ceiling is half as long as its rim.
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

  const auto is_on_axis = [&](std::size_t i) {
    return std::abs(path.at(static_cast<double>(i) * spacing_m).y) < position_step_m / 2;
  };
  std::vector<Survey> surveys(path.is_closed() ? intervals : intervals + 1);
  tbb::parallel_for(std::size_t{0}, surveys.size(), [&](std::size_t i) {
    surveys[i] = survey_places(site, support, length_m, exemptions,
                               path.at(static_cast<double>(i) * spacing_m), is_on_axis(i));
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
