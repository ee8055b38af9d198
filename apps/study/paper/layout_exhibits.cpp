#include <fmt/format.h>

#include <functional>

#include "apps/study/core/describe.hpp"
#include "apps/study/figures/isotropy_figures.hpp"
#include "apps/study/figures/map_figures.hpp"
#include "apps/study/paper/paper.hpp"
#include "apps/study/paper/scenes.hpp"
#include "libdsfs/math/polygon.hpp"
#include "libdsfs/math/vector.hpp"
#include "libdsfs/theory/shell.hpp"

namespace dsfs::app::paper {
namespace {

using namespace detail;

/// Diffuseness, with the contours of the level.
Plot field_plot(const Scene& scene, Plane plane = Plane::xy, double tilt_deg = 0) {
  const Map map = field_map(scene, plane, tilt_deg);
  const MapPlots plots(map, scene, describe(scene));
  Plot plot = plots.coloured("diffuseness");
  std::erase_if(plot.series, [](const Series& series) { return series.label == "audience"; });
  plot.series.push_back(
      {"+1 dB", plots.raster("level_db").contours(1), {series_colour(0), 1.2, Dash::dotted}, Mark::contour});
  return plot;
}

Figure by_gain_rule(const std::string& name, const std::vector<Shape>& shapes,
                    const std::function<Plot(const Scene&)>& draw) {
  Figure figure{name, {}, gain_rules.size()};
  for (const Shape shape : shapes) {
    for (const GainRule rule : gain_rules) figure.plots.push_back(draw(shape_scene(shape, rule)));
  }
  return figure;
}

Figure designs(const std::string& name, bool spherical) {
  Figure figure{name, {}, 4};
  for (const int t : {3, 5, 7, 11}) {
    Plot plot = field_plot(spherical ? unit_scene(fmt::format("tdesign:{}", t))
                                     : unit_scene(fmt::format("ring:{}", t + 1), SourceModel::line));
    plot.series.push_back({"N / (N + 1)",
                           {circle_polygon(design_radius(t))},
                           {series_colour(1), 1.2, Dash::dashed},
                           Mark::contour});
    figure.plots.push_back(plot);
  }
  return figure;
}

}  // namespace

std::vector<Exhibit> layout_exhibits() {
  const auto plan = [](const Scene& scene) { return field_plot(scene); };
  const auto directions = [](const Scene& scene) { return isotropy_plot(scene, {}); };
  Figure boxes = by_gain_rule("superellipsoids", {Shape::rectangle, Shape::cuboid}, plan);
  for (const GainRule rule : gain_rules)
    boxes.plots.push_back(field_plot(shape_scene(Shape::cuboid, rule), Plane::xy, 36.9));
  Plot tangents = plan(unit_scene("ring:100", SourceModel::tangent_line));
  tangents.series.push_back(mask_beyond(1.01, "crossed by the lines"));
  const Scene dome = unit_scene("hemisphere:2600");
  return {
      {{"source_types",
        {plan(unit_scene("ring:100")), plan(unit_scene("ring:100", SourceModel::line)), tangents,
         plan(unit_scene("sphere:480"))},
        4},
       "A circle needs vertical line sources to be diffuse throughout; a sphere needs point sources."},
      {by_gain_rule("ellipsoids", {Shape::ellipse, Shape::ellipsoid}, plan),
       "An ellipse and an ellipsoid under the four gain rules."},
      {boxes, "A rounded rectangle and cuboid. The last row cuts through the cuboid's corners."},
      {by_gain_rule("isotropy_2d", {Shape::ellipse, Shape::rectangle}, directions),
       "The directional intensity at the centre of the ellipse and the rectangle."},
      {by_gain_rule("isotropy_3d", {Shape::ellipsoid, Shape::cuboid}, directions),
       "The same for the ellipsoid and the cuboid."},
      {{"hemisphere", {plan(dome), field_plot(dome, Plane::xz)}, 2}, "Under a dome, energy flows downwards."},
      {designs("rings", false), "Rings of few line sources, with the radius that the series predicts."},
      {designs("designs", true), "Spherical t-designs of point sources, with the same radius."}};
}

}  // namespace dsfs::app::paper
