#include "apps/dsfs/figures/map_figures.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <cmath>

#include "binaural/map/areas.hpp"
#include "binaural/map/cut.hpp"
#include "libdsfs/scene/model.hpp"

namespace dsfs::app {
namespace {

using namespace detail;

constexpr Pen contour_pen{white, 1.1};
constexpr Colour sweet_colour{0.13, 0.65, 0.48};
constexpr Colour ild_colour{0.99, 0.87, 0.62};
constexpr Colour ic_colour{0.68, 0.8, 0.93};
constexpr Colour both_colour{0.78, 0.72, 0.76};

std::string yaw_phrase(const ListenerSettings& listener) {
  return listener.yaw_deg ? fmt::format("yaw {:g}°", *listener.yaw_deg) : "worst of 12 yaws";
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

Series mask_beyond(double radius_m, const std::string& label) {
  Path ring = circle_polygon(radius_m);
  ring.push_back(ring.front());
  const double far = 100 * radius_m;
  ring.insert(ring.end(), {{far, 0}, {0, -far}, {-far, 0}, {0, far}, {far, 0}});
  return {label, {ring}, {pale}, Mark::area};
}

Raster MapPlots::raster(float MapPoint::*quantity) const {
  const MapSettings& settings = map_.settings;
  const int size = settings.grid_points;
  const bool swapped = settings.plane == Plane::xy;
  return {plot_position(settings.plane, settings.extent->low_m),
          plot_position(settings.plane, settings.extent->high_m), size, size, [&](int column, int row) {
            return map_.points[swapped ? column * size + row : row * size + column].*quantity;
          }};
}

void MapPlots::add_outline_and_loudspeakers(Plot& plot) const {
  plot.subtitle = subtitle_;
  if (map_.settings.height_m != 0) plot.subtitle += fmt::format(" · plane at {:g} m", map_.settings.height_m);
  if (scene_.settings().wfs && map_.settings.plane == Plane::xy && map_.settings.tilt_deg == 0)
    plot.series.push_back(mask_beyond(scene_.model().wfs_radius_m, "outside the ring"));
  Path outline;
  for (const Vec2& corner : map_.settings.audience_m)
    outline.push_back(plot_position(map_.settings.plane, corner));
  if (!outline.empty()) {
    outline.push_back(outline.front());
    plot.series.push_back({"audience", {outline}, {ink, 0.7, Dash::dashed}, Mark::contour});
  }
  add_loudspeakers(plot, scene_.layout(), map_.settings);
}

Plot MapPlots::coloured(const std::string& title, float MapPoint::*quantity, const Axis& scale,
                        const std::string& contour_label, const std::vector<double>& levels) const {
  Plot plot = plane_plot(map_.settings, title);
  const Raster values = raster(quantity);
  plot.show(values, scale);
  Series& contours = plot.series.emplace_back(Series{contour_label, {}, contour_pen, Mark::contour});
  for (const double level : levels) {
    for (Path& path : values.contours(level)) contours.paths.push_back(std::move(path));
  }
  add_outline_and_loudspeakers(plot);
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

Plot MapPlots::level() const {
  return coloured("Level", &MapPoint::level_db, {"level re the centre (dB)", -6, 6}, "±1 dB",
                  {-level_tolerance_db, level_tolerance_db});
}

Plot MapPlots::diffuseness() const {
  Plot plot = coloured("Diffuseness", &MapPoint::diffuseness, {"diffuseness ψ", 0, 1}, "ψ = 0.9",
                       {diffuse_threshold});
  plot.series.insert(plot.series.begin(), intensity_arrows());
  return plot;
}

Plot MapPlots::ic(const ListenerSettings& listener) const {
  return coloured("Interaural coherence", &MapPoint::ic, {"IC, " + yaw_phrase(listener), 0, 1},
                  fmt::format("JND: IC = {:g}", listener.ic_jnd), {listener.ic_jnd});
}

Plot MapPlots::ild(const ListenerSettings& listener) const {
  return coloured("Interaural level difference", &MapPoint::ild_db,
                  {"|ILD| (dB), " + yaw_phrase(listener), 0, std::max(6.0, 2 * listener.ild_jnd_db)},
                  fmt::format("JND: {:g} dB", listener.ild_jnd_db), {listener.ild_jnd_db});
}

Plot MapPlots::envelopment(const ListenerSettings& listener) const {
  return coloured("Predicted envelopment", &MapPoint::envelopment, {"grade, " + yaw_phrase(listener), 0, 100},
                  "50 and 75", {50, 75});
}

Plot MapPlots::sweet_area(const ListenerSettings& listener) const {
  const MapSummary& summary = map_.summary;
  Plot plot = plane_plot(map_.settings, fmt::format("Sweet area: {:.1f} m² ({:.0f} %)", summary.sweet_area_m2,
                                                    100 * summary.sweet_fraction));
  const Raster ic = raster(&MapPoint::ic);
  const Raster ild = raster(&MapPoint::ild_db);
  const auto excess = [=](Vec2 p) {
    return Vec2{ic.at(p) / listener.ic_jnd, ild.at(p) / listener.ild_jnd_db};
  };
  plot.image = [excess](Vec2 point) {
    const Vec2 over = excess(point);
    return over.x > 1 ? (over.y > 1 ? both_colour : ic_colour) : over.y > 1 ? ild_colour : sweet_colour;
  };
  const Raster worst = Raster::sample({plot.x.start, plot.y.start}, {plot.x.end, plot.y.end}, 400, 400,
                                      [&](Vec2 p) { return std::max(excess(p).x, excess(p).y); });
  plot.series = {{"sweet", {}, {sweet_colour}, Mark::area},
                 {fmt::format("|ILD| > {:g} dB", listener.ild_jnd_db), {}, {ild_colour}, Mark::area},
                 {fmt::format("IC > {:g}", listener.ic_jnd), {}, {ic_colour}, Mark::area},
                 {"both", {}, {both_colour}, Mark::area},
                 {"", worst.contours(1), {ink, 0.7}}};
  add_outline_and_loudspeakers(plot);
  return plot;
}

std::vector<Figure> MapPlots::figures(const ListenerSettings& listener) const {
  return {{"sweet", {sweet_area(listener)}}, {"envelopment", {envelopment(listener)}},
          {"ild", {ild(listener)}},          {"ic", {ic(listener)}},
          {"diffuseness", {diffuseness()}},  {"level", {level()}}};
}

}  // namespace dsfs::app
