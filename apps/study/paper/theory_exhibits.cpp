#include <fmt/format.h>
#include <tbb/parallel_for.h>

#include "apps/study/core/describe.hpp"
#include "apps/study/figures/cue_figures.hpp"
#include "apps/study/figures/map_figures.hpp"
#include "apps/study/paper/paper.hpp"
#include "apps/study/paper/scenes.hpp"
#include "dsfs/theory.hpp"
#include "libdsfs/math/sampling.hpp"
#include "libdsfs/math/vector.hpp"
#include "libdsfs/scene/wfs.hpp"

namespace dsfs::app::paper {
namespace {

using namespace detail;

/// Shows the function over the plot's axes, with its contours at `levels`.
Plot painted(Plot plot, const Axis& scale, const std::vector<double>& levels,
             const std::function<double(Vec2)>& function, int size = 81) {
  const Raster raster =
      Raster::sample({plot.x.start, plot.y.start}, {plot.x.end, plot.y.end}, size, size, function);
  plot.show(raster, scale);
  for (const double level : levels) {
    const std::size_t index = plot.series.size();
    plot.series.push_back({fmt::format("{:g}", level),
                           raster.contours(level),
                           {index < 3 ? white : ink, 1, static_cast<Dash>(index % 3)},
                           Mark::contour});
  }
  return plot;
}

void add_level_and_diffuseness(Figure& figure, const std::string& subtitle, const Axis& y,
                               const std::function<Field(Vec2)>& field_at) {
  const Axis x{"x, in radii", -0.97, 0.97};
  figure.plots.push_back(painted({"Level", x, y, subtitle}, {"level re the centre (dB)", -3, 6}, {1, 3, -1},
                                 [&](Vec2 p) { return field_at(p).level_db; }));
  figure.plots.push_back(painted({"Diffuseness", x, y, subtitle}, {"diffuseness ψ", 0, 1},
                                 {0.9, 0.7, 0.55, 0.33}, [&](Vec2 p) { return field_at(p).diffuseness; }));
}

Plot unit_plan(const std::string& title) {
  return plane_plot({.extent = Extent{{-1.05, -1.05}, {1.05, 1.05}}}, title);
}

// p = cos(k r) / r^beta
Figure wavefronts() {
  Figure figure{"wavefronts", {}, 3};
  for (const double beta : {1.0, 0.5, 0.0}) {
    figure.plots.push_back(painted(
        unit_plan(fmt::format("One source at 1 kHz, β = {:g}", beta)), {"pressure re that at 1 m", -3, 3}, {},
        [&](Vec2 p) {
          const double r = std::max(std::hypot(p.x, p.y), 0.01);
          return std::cos(2 * pi * 1000 / speed_of_sound_m_s * r) * std::pow(r, -beta);
        },
        241));
  }
  return figure;
}

Figure exponents() {
  Figure figure{"exponents", {}, 4};
  for (const int dimensions : {2, 3}) {
    add_level_and_diffuseness(figure, dimensions == 2 ? "circle" : "sphere", {"β", -1.25, 1.25},
                              [&](Vec2 p) { return shell_field(dimensions, p.y, p.x); });
  }
  return figure;
}

Figure wfs_circles() {
  Figure figure{"wfs", {}, 4};
  const auto beyond_ring = [](bool focused) {
    return [focused](Vec2 p) { return wfs_field({p.y > 0 ? 1 / p.y : HUGE_VAL, focused}, p.x); };
  };
  add_level_and_diffuseness(figure, "ordinary virtual sources", {"1 / m", 0, 1}, beyond_ring(false));
  add_level_and_diffuseness(figure, "focused virtual sources", {"1 / m", 0, 3}, beyond_ring(true));
  return figure;
}

Figure wfs_sources() {
  Figure figure{"wfs_sources", {}, 4};
  for (const Wfs wfs : {Wfs{1}, Wfs{HUGE_VAL}, Wfs{HUGE_VAL, true}, Wfs{1, true}}) {
    const auto arrival = [&](Vec2 p) { return wfs_arrival(wfs, {1, 0, 0}, 1, {p.y, p.x, 0}); };
    Plot plot = painted(
        unit_plan(describe(wfs)), {"level re the centre (dB)", -12, 12}, {0},
        [&](Vec2 p) { return power_to_db(std::max(arrival(p).power, 1e-6)); }, 161);
    Series arrows{"intensity", {}, {ink, 0.7}, Mark::arrows};
    for (const double x : linspace(-0.8, 0.8, 9)) {
      for (const double y : linspace(-0.8, 0.8, 9)) {
        const Vec3 from = 0.05 * arrival({x, y}).direction;
        arrows.paths.push_back({{x + from.y, y + from.x}, {x - from.y, y - from.x}});
      }
    }
    plot.series.insert(plot.series.end(), {arrows, mask_beyond(1, "")});
    figure.plots.push_back(plot);
  }
  return figure;
}

Figure cues(const Head& head) {
  const std::vector<double> azimuths_deg{0, 30, 60, 90};
  Figure figure{"cues", {}, 2};
  for (const DiffuseField field : {DiffuseField::horizontal, DiffuseField::spherical}) {
    const Listener listener = listener_in(field, head);
    std::vector<CueCurve> curves(azimuths_deg.size());
    tbb::parallel_for(std::size_t{0}, curves.size(),
                      [&](std::size_t i) { curves[i] = cue_curve(listener, field, azimuths_deg[i]); });
    for (const Plot& plot : diffuseness_plots(field == DiffuseField::horizontal ? "2D field" : "3D field",
                                              azimuths_deg, curves, {}))
      figure.plots.push_back(plot);
  }
  const Listener listener = listener_in(DiffuseField::hemispherical, head);
  const std::vector<double> angles_deg = linspace(-30, 30, 7);
  std::vector<CueLine> lines{{"roll", angles_deg}, {"pitch", angles_deg}};
  tbb::parallel_for(0, 2, [&](int i) {
    for (const double angle : angles_deg) {
      const Cues found = hemisphere_cues(listener, i == 0 ? angle : 0, i == 0 ? 0 : angle);
      lines[i].ic.push_back(found.ic);
      lines[i].ild_db.push_back(found.ild_db);
    }
  });
  for (const Plot& plot : cue_plots("of a tilted head", "hemisphere", {"angle (°)", -30, 30}, lines, {}))
    figure.plots.push_back(plot);
  return figure;
}

}  // namespace

std::vector<Exhibit> theory_exhibits(const Head& head) {
  return {{wavefronts(), "The wave of one source for three distance exponents."},
          {exponents(), "The closed forms along a diameter, for every exponent."},
          {wfs_circles(), "2.5D WFS of a circle of virtual sources at m ring radii."},
          {wfs_sources(), "2.5D WFS of one virtual source at the front."},
          {cues(head), "A plane wave in a diffuse field, and a tilted head under a dome."}};
}

}  // namespace dsfs::app::paper
