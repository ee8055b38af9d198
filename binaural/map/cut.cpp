#include "binaural/map/cut.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <cmath>

#include "binaural/map/blocks.hpp"
#include "binaural/map/section.hpp"
#include "libdsfs/formats/audience.hpp"
#include "libdsfs/io/numbers.hpp"
#include "libdsfs/io/text.hpp"
#include "libdsfs/layout/review.hpp"
#include "libdsfs/limits.hpp"
#include "libdsfs/math/hull.hpp"
#include "libdsfs/math/vector.hpp"
#include "libdsfs/scene/model.hpp"
#include "libdsfs/warnings.hpp"

namespace dsfs::detail {
namespace {

/// Where the plane meets the convex hull of the loudspeakers.
Polygon hull_section(const Layout& layout, const Cut& cut) {
  std::vector<Vec3> positions;
  for (const Loudspeaker& loudspeaker : layout.loudspeakers) positions.push_back(loudspeaker.position_m);
  auto triangles = convex_hull(positions);
  if (positions.size() == 3) triangles.push_back({{0, 1, 2}, {}});
  Polygon crossings;
  for (const HullTriangle& triangle : triangles) {
    for (int k = 0; k < 3; ++k) {
      const Vec3 a = positions[triangle.corners[k]];
      const Vec3 b = positions[triangle.corners[(k + 1) % 3]];
      const double from = cut.distance_m(a);
      const double to = cut.distance_m(b);
      if (std::abs(from) < 1e-9) crossings.push_back(cut.to_plane(a));
      if (from * to < 0) crossings.push_back(cut.to_plane(a + from / (from - to) * (b - a)));
    }
  }
  return convex_hull(crossings);
}

double size_of(const Polygon& points) {
  const auto [low, high] = bounding_box(points);
  return std::max({high.x - low.x, high.y - low.y, 0.1});
}

/// With the walls, unless they would leave the audience few grid points.
Extent default_extent(const Layout& layout, const Walls* walls, const MapSettings& settings) {
  const Cut cut(settings);
  Polygon points = settings.audience_m;
  points.push_back({});
  for (const AudienceBlock& block : settings.blocks) {
    for (const Vec2& corner : outline_of(block)) points.push_back(corner);
  }
  for (const Loudspeaker& loudspeaker : layout.loudspeakers)
    points.push_back(cut.to_plane(loudspeaker.position_m));
  if (walls != nullptr) {
    const Polygon corners{cut.to_plane(walls->box().low_m), cut.to_plane(walls->box().high_m)};
    if (size_of(corners) <= 3 * size_of(points)) points.insert(points.end(), corners.begin(), corners.end());
  }
  const auto [low, high] = bounding_box(points);
  const double size = size_of(points);
  const auto margin = [&](double span) { return std::max(0.025 * size, (0.4 * size - span) / 2); };
  const Vec2 pad{margin(high.x - low.x), margin(high.y - low.y)};
  return {{low.x - pad.x, low.y - pad.y}, {high.x + pad.x, high.y + pad.y}};
}

void validate(const Layout& layout, const MapSettings& settings) {
  constexpr Range coordinate = limits::coordinate_m;
  require_within(settings.grid_points, "grid", {2, limits::grid_points});
  require_within(settings.height_m, "height", coordinate);
  require_within(settings.tilt_deg, "tilt", {-180, 180});
  require_within(settings.rake_deg, "rake", limits::rake_deg);
  require_within(settings.bank_deg, "bank", limits::rake_deg);
  if ((settings.rake_deg != 0 || settings.bank_deg != 0) &&
      (settings.plane != Plane::xy || settings.tilt_deg != 0))
    throw InputError("`rake` is for the floor plan, and goes with neither `plane` nor `tilt`");
  require_within(settings.threads, "threads", {0, 4096});
  if (square(settings.grid_points) * static_cast<double>(layout.loudspeakers.size()) >
      limits::seats_times_loudspeakers) {
    throw InputError(
        fmt::format("`grid: {}` with {} loudspeakers is over the limit of {:g} seats times loudspeakers",
                    settings.grid_points, layout.loudspeakers.size(), limits::seats_times_loudspeakers));
  }
  if (settings.extent) {
    const auto [low, high] = *settings.extent;
    for (const double value : {low.x, low.y, high.x, high.y})
      require_within(value, "extent", {2 * coordinate.low, 2 * coordinate.high});
    require_within(std::min(high.x - low.x, high.y - low.y), "the extent's shorter side", {1e-6, HUGE_VAL});
  }
  for (const Vec2& corner : settings.audience_m) {
    for (const double value : {corner.x, corner.y}) require_within(value, "audience", coordinate);
  }
  require_within(static_cast<double>(settings.audience_m.size()), "the audience's number of corners",
                 {0, limits::outline_corners});
  if (crosses_itself(settings.audience_m)) throw InputError("the audience's outline crosses itself");
}

MapSettings resolve_blocks(const Layout& layout, const Walls* walls, MapSettings settings,
                           Warnings& warnings) {
  std::vector<MapSettings> parts = parts_of(settings);
  if (!settings.extent) settings.extent = default_extent(layout, walls, settings);
  for (std::size_t i = 0; i < parts.size(); ++i) {
    AudienceBlock& block = settings.blocks[i];
    const std::string where = "block " + quote(block.name) + ": ";
    Warnings found;
    try {
      parts[i].extent = settings.extent;
      parts[i] = resolve_map_settings(layout, walls, parts[i], found);
    } catch (const InputError& error) {
      throw InputError(where + error.what());
    }
    for (const auto& [code, message] : found) warnings.push_back({code, where + message});
    block = {block.name};
    for (const Vec2& corner : parts[i].audience_m) block.corners_m.push_back(Cut(parts[i]).to_room(corner));
  }
  parts.front().blocks = settings.blocks;
  return parts.front();
}

// Each seat goes to the block that is furthest behind its share.
std::vector<Vec3> spread_over_blocks(const MapSettings& settings, std::size_t count) {
  std::vector<std::pair<double, Vec3>> ranked;
  const double whole_m2 = mapped_area_m2(settings);
  for (const MapSettings& part : parts_of(settings)) {
    const double share = mapped_area_m2(part) / std::max(whole_m2, 1e-30);
    double place = 0.5;
    for (const Vec3& seat_m :
         spread_seats(part, static_cast<std::size_t>(share * static_cast<double>(count)) + 1)) {
      ranked.emplace_back(place / share, seat_m);
      ++place;
    }
  }
  std::stable_sort(ranked.begin(), ranked.end(),
                   [](const auto& a, const auto& b) { return a.first < b.first; });
  std::vector<Vec3> seats_m;
  for (std::size_t i = 0; i < std::min(count, ranked.size()); ++i) seats_m.push_back(ranked[i].second);
  return seats_m;
}

}  // namespace

Cut::Cut(const MapSettings& settings)
    : rise_(std::tan(radians(settings.rake_deg))), side_rise_(std::tan(radians(settings.bank_deg))) {
  constexpr Vec3 x{1, 0, 0};
  constexpr Vec3 y{0, 1, 0};
  constexpr Vec3 z{0, 0, 1};
  const Vec3 second = settings.plane == Plane::xy ? y : z;
  const Vec3 third = settings.plane == Plane::xy ? z : settings.plane == Plane::xz ? y : x;
  const Vec3 tilt = unit_vector(settings.tilt_deg);
  origin_m_ = settings.height_m * third;
  first_axis_ = settings.plane == Plane::yz ? y : x;
  second_axis_ = tilt.x * second + tilt.y * third;
}

Vec3 Cut::to_room(Vec2 point_m) const {
  return origin_m_ + point_m.x * first_axis_ + point_m.y * second_axis_ -
         Vec3{0, 0, rise_ * point_m.x - side_rise_ * point_m.y};
}
Vec2 Cut::to_plane(Vec3 position_m) const { return direction_in_plane(position_m - origin_m_); }
Vec2 Cut::direction_in_plane(Vec3 direction) const {
  return {dot(direction, first_axis_), dot(direction, second_axis_)};
}
double Cut::distance_m(Vec3 position_m) const {
  return dot(position_m - origin_m_, cross(first_axis_, second_axis_)) + rise_ * position_m.x -
         side_rise_ * position_m.y;
}

MapSettings resolve_map_settings(const Scene& scene, MapSettings settings, Warnings& warnings) {
  return resolve_map_settings(scene.layout(), walls_of(scene), std::move(settings), warnings);
}

MapSettings resolve_map_settings(const Layout& layout, const Walls* walls, MapSettings settings,
                                 Warnings& warnings) {
  validate(layout, settings);
  if (!settings.blocks.empty()) return resolve_blocks(layout, walls, settings, warnings);
  if (settings.audience_m.empty()) {
    const bool floor_plan = settings.plane == Plane::xy && settings.tilt_deg == 0;
    settings.audience_m = floor_plan ? floor_plan_hull(layout) : hull_section(layout, Cut(settings));
    const double kept =
        polygon_area(settings.audience_m) / std::max(polygon_area(floor_plan_hull(layout)), 1e-12);
    if (settings.plane == Plane::xy && kept > 0 && kept < 0.75) {
      warnings.push_back(
          {code_of(WarningCode::audience_sliver),
           fmt::format(
               "`tilt` turns the mapped plane sideways, which then meets only {:.0f} % of the layout's floor "
               "plan. For seats that rise towards the back, give `rake`, and for a tilted dome `lean`",
               100 * kept)});
    }
  }
  if (walls != nullptr && !settings.audience_m.empty()) {
    const double whole_m2 = polygon_area(settings.audience_m);
    settings.audience_m = within_walls(settings.audience_m, *walls, Cut(settings));
    if (polygon_area(settings.audience_m) == 0)
      throw InputError("the whole audience is outside the room's walls; check `audience` and `height`");
    if (const double lost = 1 - polygon_area(settings.audience_m) / whole_m2; lost > 0.005) {
      warnings.push_back(
          {code_of(WarningCode::audience_outside_room),
           fmt::format("{:.0f} % of the audience is outside the room, and does not count{}",
                       std::ceil(100 * lost),
                       settings.rake_deg == 0
                           ? ""
                           : ". With `rake`, the seats fall below the floor or rise above the ceiling; check "
                             "the central seat's height, or a plan's or a dome's `floor`")});
    }
  }
  if (!settings.extent) settings.extent = default_extent(layout, walls, settings);

  const double area = polygon_area(settings.audience_m);
  const double mapped = polygon_area(mapped_audience(settings));
  if (area == 0) {
    warnings.push_back({code_of(WarningCode::audience_empty),
                        layout.name + " encloses no area in this plane, so all areas are 0. Name the seats, "
                                      "as in `audience: circle:2`"});
  } else if (mapped < 0.999 * area) {
    warnings.push_back(
        {code_of(WarningCode::audience_clipped),
         fmt::format("the extent covers {:.1f} % of the audience; areas and radii count only that part",
                     100 * mapped / area)});
  }
  return settings;
}

Vec2 grid_point_m(const MapSettings& settings, int column, int row) {
  const int last = settings.grid_points - 1;
  const auto [low, high] = settings.extent.value();
  return {(low.x * (last - column) + high.x * column) / last, (low.y * (last - row) + high.y * row) / last};
}

Polygon mapped_audience(const MapSettings& settings) {
  const auto [low, high] = settings.extent.value();
  return clip_polygon(settings.audience_m, {low.x, high.x}, {low.y, high.y});
}

Extent bounding_box(const Polygon& points) {
  Extent box{points.front(), points.front()};
  for (const Vec2& p : points) {
    box = {{std::min(box.low_m.x, p.x), std::min(box.low_m.y, p.y)},
           {std::max(box.high_m.x, p.x), std::max(box.high_m.y, p.y)}};
  }
  return box;
}

MapSettings cropped_to_audience(MapSettings settings) {
  if (!settings.blocks.empty()) return settings;
  const int cells = settings.grid_points - 1;
  const auto [low, high] = settings.extent.value();
  const auto in_cells = [&, low = low, high = high](Vec2 point_m) {
    return Vec2{cells * (point_m.x - low.x) / (high.x - low.x),
                cells * (point_m.y - low.y) / (high.y - low.y)};
  };
  const Extent audience = bounding_box(mapped_audience(settings));
  const Vec2 first{std::floor(in_cells(audience.low_m).x + 1e-9),
                   std::floor(in_cells(audience.low_m).y + 1e-9)};
  const Vec2 last = in_cells(audience.high_m);
  const int kept =
      std::clamp(static_cast<int>(std::ceil(std::max(last.x - first.x, last.y - first.y) - 1e-9)), 1, cells);
  const int column = std::clamp(static_cast<int>(first.x), 0, cells - kept);
  const int row = std::clamp(static_cast<int>(first.y), 0, cells - kept);
  settings.extent =
      Extent{grid_point_m(settings, column, row), grid_point_m(settings, column + kept, row + kept)};
  settings.grid_points = kept + 1;
  return settings;
}

// Roberts's R2 sequence: multiples of the inverse powers of the plastic number.
std::vector<Vec3> spread_seats(const MapSettings& settings, std::size_t count) {
  if (!settings.blocks.empty()) return spread_over_blocks(settings, count);
  const Polygon audience = mapped_audience(settings);
  if (audience.empty()) return {};
  const Extent box = bounding_box(audience);
  std::vector<Vec3> seats_m;
  for (int i = 1; seats_m.size() < count && i < 1'000'000 + 100.0 * count; ++i) {
    const Vec2 point{std::lerp(box.low_m.x, box.high_m.x, std::fmod(i * 0.7548776662466927, 1)),
                     std::lerp(box.low_m.y, box.high_m.y, std::fmod(i * 0.5698402909980532, 1))};
    if (polygon_contains(audience, point)) seats_m.push_back(Cut(settings).to_room(point));
  }
  return seats_m;
}

}  // namespace dsfs::detail
