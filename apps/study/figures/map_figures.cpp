#include "apps/study/figures/map_figures.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <cmath>
#include <map>

#include "apps/study/core/describe.hpp"
#include "apps/study/core/map_run.hpp"
#include "apps/study/core/quantities.hpp"
#include "binaural/cues/poses.hpp"
#include "binaural/cues/verdict.hpp"
#include "binaural/map/areas.hpp"
#include "binaural/map/cut.hpp"
#include "binaural/map/section.hpp"
#include "libdsfs/math/vector.hpp"
#include "libdsfs/room/enclosure.hpp"
#include "libdsfs/scene/inspect.hpp"

namespace dsfs::app {
namespace {

using namespace detail;

constexpr Pen contour_pen{white, 1.1};

double size_m(const MapSettings& settings) {
  const auto [low, high] = settings.extent.value();
  return std::max(high.x - low.x, high.y - low.y);
}

/// An area of all that lies outside a closed outline.
Path all_but(Path outline) {
  const auto [low, high] = bounding_box(outline);
  const double far = 100 * std::max({-low.x, -low.y, high.x, high.y});
  outline.insert(outline.end(), {{-far, -far}, {-far, far}, {far, far}, {far, -far}, {-far, -far}});
  return outline;
}

Path arrow(const MapSettings& settings, Vec3 from_m, Vec3 direction) {
  const Cut cut(settings);
  return {plot_position(settings.plane, cut.to_plane(from_m)),
          plot_position(settings.plane, cut.to_plane(from_m + 0.06 * size_m(settings) * direction))};
}

/// Short arrows, which leave the map to be seen.
void add_aim_arrows(Plot& plot, const Scene& scene, const MapSettings& settings) {
  Series aims{"aim", {}, {salmon, 1.2}, Mark::arrows};
  for (const Emitter& source : emitters_of(scene)) {
    if (!source.is_omnidirectional) aims.paths.push_back(arrow(settings, source.position_m, source.aim));
  }
  if (!aims.paths.empty() && aims.paths.size() <= 100) plot.series.push_back(aims);
}

/// The few materials with the most area have their own colours.
std::vector<Series> wall_series(const Enclosure& room, const MapSettings& settings, bool by_material) {
  const auto material_of = [](const Surface& one) {
    return one.material.empty() || one.material == "given"
               ? fmt::format("{}α {:.2f}", one.material.empty() ? "" : one.name + ", ", one.absorption[2])
               : one.material;
  };
  const std::vector<WallCut> cuts = wall_cuts(room.walls(), Cut(settings));
  // Of the whole room, so that a material has the same colour in every view.
  std::vector<Surface> surfaces = by_material ? room.surfaces : std::vector<Surface>{};

  std::stable_sort(surfaces.begin(), surfaces.end(),
                   [](const Surface& a, const Surface& b) { return a.area_m2 > b.area_m2; });
  std::vector<Series> series{{by_material ? "other walls" : "walls", {}, {ink, 2}}};
  std::map<std::string, std::size_t> places;
  for (const Surface& one : surfaces) {
    const auto place = static_cast<std::size_t>(
        std::find_if(series.begin(), series.end(),
                     [&](const Series& known) { return known.label == material_of(one); }) -
        series.begin());
    if (place > 6) continue;
    if (place == series.size())
      series.push_back({material_of(one), {}, {series_colour(static_cast<int>(place) - 1), 2.5}});
    places[one.name] = place;
  }
  for (const WallCut& wall : cuts)
    series[places[room.walls().faces().names[wall.surface].front()]].paths.push_back(
        {plot_position(settings.plane, wall.from_m), plot_position(settings.plane, wall.to_m)});
  std::erase_if(series, [](const Series& one) { return one.paths.empty(); });
  return series;
}

/// At the central seat, and at a few more where the seats face different ways.
void add_direction_faced(Plot& plot, const ListenerSettings& listener, const MapSettings& settings) {
  const Poses poses(listener);
  if (poses.all_round()) return;
  std::vector<Vec3> seats_m = spread_seats(settings, listener.face_m ? 8 : 0);
  seats_m.push_back(Cut(settings).to_room({}));
  Series& arrows =
      plot.series.emplace_back(Series{"direction faced", {}, {series_colour(0), 1.6}, Mark::arrows});
  for (const Vec3& seat_m : seats_m)
    arrows.paths.push_back(arrow(settings, seat_m, unit_vector(poses.faced_deg(seat_m))));
}

}  // namespace

Vec2 plot_position(Plane plane, Vec2 point) { return plane == Plane::xy ? Vec2{point.y, point.x} : point; }

Plot plane_plot(const MapSettings& settings, const std::string& title) {
  const auto [low, high] = settings.extent.value();
  const Axis first{settings.plane == Plane::yz ? "y (m), to the left" : "x (m), to the front", low.x, high.x};
  Axis second{settings.plane == Plane::xy ? "y (m), to the left" : "z (m), up", low.y, high.y};
  if (settings.tilt_deg != 0)
    second.label = fmt::format("{} (m), tilted by {:g}°", second.label[0], settings.tilt_deg);
  Plot plot{title, settings.plane == Plane::xy ? second : first,
            settings.plane == Plane::xy ? first : second};
  if (settings.plane != Plane::xz) std::swap(plot.x.start, plot.x.end);
  plot.equal_scales = true;
  return plot;
}

void add_loudspeakers(Plot& plot, const Layout& layout, const MapSettings& settings) {
  const Cut cut(settings);
  const bool dense = layout.loudspeakers.size() > 150;
  Path near;
  Path far;
  for (const Loudspeaker& loudspeaker : layout.loudspeakers) {
    const Vec2 foot = cut.to_plane(loudspeaker.position_m);
    const double slope =
        std::abs(cut.distance_m(loudspeaker.position_m)) / std::max(std::hypot(foot.x, foot.y), 1e-9);
    (slope <= (dense ? 0.08 : 0.27) ? near : far).push_back(plot_position(settings.plane, foot));
  }
  // Hundreds of loudspeakers above the plane would hide the map.
  if (!far.empty() && !dense) plot.series.push_back({"off the plane", {far}, {white, 2.1}, Mark::dots});
  if (!near.empty())
    plot.series.push_back({"loudspeaker", {near}, {salmon, near.size() > 70 ? 1.6 : 3.2}, Mark::dots});
}

void add_walls(Plot& plot, const Scene& scene, const MapSettings& settings, bool by_material) {
  if (const Enclosure* room = enclosure_of(scene)) {
    Path outline;
    for (const Vec2& corner : room_outline(room->walls(), Cut(settings)))
      outline.push_back(plot_position(settings.plane, corner));
    if (!outline.empty()) {
      outline.push_back(outline.front());
      plot.series.push_back({"", {all_but(outline)}, {pale}, Mark::area});
    }
    for (const Series& walls : wall_series(*room, settings, by_material)) plot.series.push_back(walls);
  }
}

void add_columns(Plot& plot, const Scene& scene, const MapSettings& settings) {
  const Cut cut(settings);
  constexpr Colour maroon{0.55, 0.08, 0.12};
  Series columns{"column", {}, {maroon, 1.8}, Mark::contour};
  for (const Emitter& source : emitters_of(scene)) {
    Path chain;
    for (const Vec3& joint_m : source.joints_m())
      chain.push_back(plot_position(settings.plane, cut.to_plane(joint_m)));
    if (!chain.empty()) columns.paths.push_back(chain);
  }
  if (!columns.paths.empty()) plot.series.push_back(columns);
}

Series mask_beyond(double radius_m, const std::string& label) {
  Path ring = circle_polygon(radius_m);
  ring.push_back(ring.front());
  return {label, {all_but(ring)}, {pale}, Mark::area};
}

Raster MapPlots::raster(const std::string& quantity) const {
  const auto value_of = quantity_named(quantity).of;
  const MapSettings& settings = map_.settings;
  const int size = settings.grid_points;
  const bool swapped = settings.plane == Plane::xy;
  return {plot_position(settings.plane, settings.extent->low_m),
          plot_position(settings.plane, settings.extent->high_m), size, size, [&](int column, int row) {
            return value_of(map_.points[swapped ? column * size + row : row * size + column]);
          }};
}

void MapPlots::add_surroundings(Plot& plot, const ListenerSettings& listener, double veil) const {
  plot.subtitle = subtitle_;
  if (map_.settings.height_m != 0)
    plot.subtitle += fmt::format(" · plane at {:.3g} m", map_.settings.height_m);
  if (map_.settings.rake_deg != 0)
    plot.subtitle += fmt::format(" · raked by {:.3g}°", map_.settings.rake_deg);
  Path outline;
  for (const Vec2& corner : map_.settings.audience_m)
    outline.push_back(plot_position(map_.settings.plane, corner));
  if (!outline.empty()) {
    outline.push_back(outline.front());
    plot.series.push_back(
        {"", {all_but(outline)}, {.colour = {0.96, 0.96, 0.965}, .opacity = veil}, Mark::area});
  }
  add_walls(plot, scene_, map_.settings);
  add_aim_arrows(plot, scene_, map_.settings);
  add_columns(plot, scene_, map_.settings);
  add_direction_faced(plot, listener, map_.settings);
  if (scene_.settings().wfs && map_.settings.plane == Plane::xy && map_.settings.tilt_deg == 0)
    plot.series.push_back(mask_beyond(wfs_radius_m(scene_), "outside the ring"));
  if (!outline.empty())
    plot.series.push_back({"audience", {outline}, {ink, 0.7, Dash::dashed}, Mark::contour});
  add_loudspeakers(plot, scene_.layout(), map_.settings);
}

Plot MapPlots::coloured(const std::string& quantity, const ListenerSettings& listener) const {
  const QuantityRow row = quantity_named(quantity, map_);
  const auto [label, levels] = row.contours(listener);
  Plot plot = plane_plot(map_.settings, row.title);
  const Raster values = raster(quantity);
  plot.show(values, {row.scale + (row.by_yaw ? ", " + describe_yaws_briefly(listener) : ""), row.low,
                     row.high_for(listener)});
  if (quantity == "diffuseness") plot.series.push_back(intensity_arrows());
  Series& contours = plot.series.emplace_back(Series{label, {}, contour_pen, Mark::contour});
  for (const double level : levels) {
    for (Path& path : values.contours(level)) contours.paths.push_back(std::move(path));
  }
  add_surroundings(plot, listener, 0.75);
  return plot;
}

Series MapPlots::intensity_arrows() const {
  constexpr int count = 15;
  const MapSettings& settings = map_.settings;
  const auto [low, high] = settings.extent.value();
  const double spacing_m = std::max(high.x - low.x, high.y - low.y) / count;
  const auto indices = [&](double span_m) {
    const int arrows = std::clamp(static_cast<int>(std::lround(span_m / spacing_m)), 1, settings.grid_points);
    std::vector<int> picked(arrows);
    for (int i = 0; i < arrows; ++i)
      picked[i] = static_cast<int>(std::lround((i + 0.5) / arrows * (settings.grid_points - 1)));
    return picked;
  };
  const Cut cut(settings);
  Series arrows{"intensity", {}, {ink, 0.7}, Mark::arrows};
  for (const int row : indices(high.y - low.y)) {
    for (const int column : indices(high.x - low.x)) {
      const auto& flow = map_.points[row * settings.grid_points + column].intensity;
      const Vec2 along = cut.direction_in_plane({flow[0], flow[1], flow[2]});
      const Vec2 at = grid_point_m(settings, column, row);
      const auto end = [&](double sign) {
        return plot_position(settings.plane,
                             {at.x + sign * along.x * spacing_m, at.y + sign * along.y * spacing_m});
      };
      arrows.paths.push_back({end(-0.5), end(0.5)});
    }
  }
  return arrows;
}

Plot MapPlots::verdict(const ListenerSettings& listener) const {
  const MapSummary& summary = map_.summary;
  Plot plot = plane_plot(
      map_.settings,
      summary.audience_area_m2 == 0
          ? "No audience"
          : fmt::format("{} enveloped ({} %), {} sweet", describe_share(summary.enveloped_fraction),
                        describe_range(summary.enveloped_range), describe_share(summary.sweet_fraction)));
  const auto exceedance = [summary, verdict = Verdict(listener), ic = raster("ic"), ild = raster("ild_db"),
                           direct = raster("direct_envelopment")](Vec2 p) {
    return verdict.exceedance(summary, ic.at(p), ild.at(p), direct.at(p));
  };
  plot.image = [exceedance, has_seats = summary.audience_area_m2 > 0](Vec2 point) {
    const Exceedance over = exceedance(point);
    if (over.ic > 1) return over.ild > 1 ? both_colour : ic_colour;
    if (over.ild > 1) return ild_colour;
    if (!has_seats) return pale;
    return over.direct_envelopment > 1 ? sweet_colour : enveloped_colour;
  };
  const Raster worst = Raster::sample({plot.x.start, plot.y.start}, {plot.x.end, plot.y.end}, 400, 400,
                                      [&](Vec2 p) { return exceedance(p).worst(); });
  plot.series = {{"enveloped", {}, {enveloped_colour}, Mark::area},
                 {"sweet, but not enveloped", {}, {sweet_colour}, Mark::area},
                 {fmt::format("|ILD| > {:g} dB", listener.ild_jnd_db), {}, {ild_colour}, Mark::area},
                 {fmt::format("IC > {:g}", listener.ic_jnd), {}, {ic_colour}, Mark::area},
                 {"both", {}, {both_colour}, Mark::area},
                 {"", worst.contours(1), {ink, 0.7}}};
  add_surroundings(plot, listener, 1);
  return plot;
}

std::vector<Figure> MapPlots::figures(const ListenerSettings& listener) const {
  const std::vector<QuantityRow> rows = quantity_rows_of(map_);
  std::multimap<int, const QuantityRow*> by_rank;
  for (const QuantityRow& row : rows) {
    if (row.caption != nullptr && (!row.needs_room || has_room(scene_.settings())))
      by_rank.emplace(row.rank, &row);
  }
  std::vector<Figure> all;
  for (const auto& [rank, row] : by_rank)
    all.push_back(
        {row->figure, {row->contours != nullptr ? coloured(row->name, listener) : verdict(listener)}});
  return all;
}

std::string block_title(const Map& map, std::size_t block, const std::string& text) {
  return map.blocks.empty() ? text : map.settings.blocks[block].name + " · " + text;
}

void add_verdict_plots(const Map& map, const Scene& scene, const std::string& subtitle,
                       const ListenerSettings& listener, Figure& figure) {
  const std::span<const Map> blocks = maps_of_blocks(map);
  for (std::size_t b = 0; b < blocks.size(); ++b)
    figure.plots.push_back(MapPlots(blocks[b], scene, block_title(map, b, subtitle)).verdict(listener));
}

}  // namespace dsfs::app
