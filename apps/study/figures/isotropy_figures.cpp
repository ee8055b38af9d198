#include "apps/study/figures/isotropy_figures.hpp"

#include <fmt/format.h>

#include <algorithm>

#include "apps/study/core/describe.hpp"
#include "apps/study/figures/layout_figures.hpp"
#include "libdsfs/math/vector.hpp"

namespace dsfs::app {
namespace {

using namespace detail;

struct Beam {
  Vec3 direction;
  double level_db;
};

void draw_over_azimuth(Plot& plot, const std::vector<Beam>& beams, const Axis& scale) {
  Path path;
  for (const Beam& beam : beams) path.push_back({azimuth_deg(beam.direction), beam.level_db});
  std::sort(path.begin(), path.end(), [](Vec2 a, Vec2 b) { return a.x < b.x; });
  plot.y = scale;
  plot.series = {{"", {path}, {series_colour(0), 1.2}},
                 {"loudspeaker", {path}, {salmon, beams.size() > 70 ? 1.2 : 3.2}, Mark::dots}};
}

/// Each direction takes the level of the nearest beam.
void draw_over_sphere(Plot& plot, const std::vector<Beam>& beams, const Axis& scale) {
  const bool dense = beams.size() > 150;
  const auto nearest_level_db = [&](Vec2 angles) {
    const Vec3 u = unit_vector(angles.x, std::clamp(angles.y, -90.0, 90.0));
    double best = -2;
    double level_db = 0;
    for (const Beam& beam : beams) {
      const double cosine = u.x * beam.direction.x + u.y * beam.direction.y + u.z * beam.direction.z;
      if (cosine <= best) continue;
      best = cosine;
      level_db = beam.level_db;
    }
    return level_db;
  };
  plot.show(Raster::sample({plot.x.start, plot.y.start}, {plot.x.end, plot.y.end}, dense ? 75 : 371,
                           dense ? 39 : 191, nearest_level_db),
            scale);
  if (dense) return;
  Path dots;
  for (const Beam& beam : beams) dots.push_back({azimuth_deg(beam.direction), elevation_deg(beam.direction)});
  plot.series = {{"loudspeaker", {dots}, {salmon, 3.2}, Mark::dots}};
}

}  // namespace

std::string anisotropy_text(const Isotropy& isotropy) {
  return isotropy.anisotropy_db ? fmt::format("{:.1f} dB", *isotropy.anisotropy_db) : "undefined";
}

Plot isotropy_plot(const Scene& scene, Vec3 seat_m) {
  const Isotropy result = isotropy(scene, seat_m);
  const std::vector<Arrival> arrivals = scene.arrivals(seat_m);
  std::vector<Beam> beams;
  double span_db = 4;
  for (std::size_t l = 0; l < result.directional_intensity_db.size(); ++l) {
    const std::optional<double> level_db = result.directional_intensity_db[l];
    if (!level_db) continue;
    beams.push_back({arrivals[l].direction, *level_db});
    span_db = std::max(span_db, std::ceil(1.05 * std::abs(*level_db)));
  }
  Plot plot = direction_plot(
      fmt::format("Anisotropy at {:g},{:g},{:g}: {}", seat_m.x, seat_m.y, seat_m.z, anisotropy_text(result)));
  plot.subtitle = describe(scene);
  const Axis scale{"directional intensity re the mean (dB)", -span_db, span_db};
  (result.horizontal ? draw_over_azimuth : draw_over_sphere)(plot, beams, scale);
  return plot;
}

}  // namespace dsfs::app
