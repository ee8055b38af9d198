#include "apps/study/figures/pattern_figures.hpp"

#include <fmt/format.h>

#include <filesystem>

#include "apps/study/core/describe.hpp"
#include "apps/study/output/results.hpp"
#include "libdsfs/layout/source_text.hpp"
#include "libdsfs/math/vector.hpp"
#include "libdsfs/scene/inspect.hpp"
#include "libdsfs/scene/radiator.hpp"

namespace dsfs::app {
namespace {

using namespace detail;

constexpr double polar_span_db = 30;

std::vector<std::shared_ptr<const Radiator>> kinds_in(const Scene& scene) {
  std::vector<std::shared_ptr<const Radiator>> kinds;
  for (const Emitter& one : emitters_of(scene)) {
    if (!one.is_omnidirectional && std::find(kinds.begin(), kinds.end(), one.radiator) == kinds.end())
      kinds.push_back(one.radiator);
  }
  return kinds;
}

std::string name_of_kind(const Radiator& kind) {
  return std::filesystem::path(detail::to_text(kind.directivity())).filename().string() +
         (kind.length_m() > 0 ? fmt::format(", column of {:g} m", kind.length_m()) : "");
}

Plot polar_plot(const Radiator& kind, bool is_vertical) {
  constexpr double edge_db = polar_span_db + 6;
  Plot plot{is_vertical ? "Vertical, from its right" : "Horizontal, from above",
            {"dB above −30, to its front", -edge_db, edge_db},
            {is_vertical ? "up" : "to its left", -edge_db, edge_db},
            name_of_kind(kind),
            true};
  Series rings{"0, −10 and −20 dB", {{}, {}, {}}, {ink, 0.5, Dash::dashed}};
  for (const double hz : octave_centres_hz) {
    std::vector<double> ahead;
    std::vector<double> aside;
    for (int angle_deg = 0; angle_deg <= 360; ++angle_deg) {
      const Vec3 u = unit_vector(angle_deg);
      const double radius = std::clamp(
          polar_span_db +
              power_to_db(BandPlace(hz).in(kind.far_power(is_vertical ? Vec3{u.x, 0, u.y} : u)) + 1e-30),
          0.0, edge_db);
      ahead.push_back(radius * u.x);
      aside.push_back(radius * u.y);
      for (int ring = 0; ring < 3 && plot.series.empty(); ++ring)
        rings.paths[ring].push_back({10 * (ring + 1) * u.x, 10 * (ring + 1) * u.y});
    }
    plot.add_curve(fmt::format("{:g} Hz", hz), ahead, aside);
  }
  plot.series.push_back(rings);
  return plot;
}

}  // namespace

Figure pattern_figure(const Scene& scene) {
  Figure figure{"directivity", {}, 2};
  for (const auto& kind : kinds_in(scene)) {
    if (figure.plots.size() < 12)
      figure.plots.insert(figure.plots.end(), {polar_plot(*kind, false), polar_plot(*kind, true)});
  }
  return figure;
}

std::vector<std::vector<std::string>> index_rows(const Scene& scene) {
  std::vector<std::vector<std::string>> rows;
  for (const auto& kind : kinds_in(scene)) {
    if (rows.empty())
      rows.push_back({"Directivity index (dB)", "250 Hz", "500 Hz", "1 kHz", "2 kHz", "4 kHz", "8 kHz"});
    rows.push_back({name_of_kind(*kind)});
    for (const double index_db : kind->indices_db()) rows.back().push_back(fixed(index_db, 1));
  }
  return rows;
}

}  // namespace dsfs::app
