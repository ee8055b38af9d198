#include "apps/study/figures/pattern_figures.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <filesystem>
#include <numeric>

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

struct PatternKind {
  std::shared_ptr<const Radiator> radiator;
  int first_channel = 0;
};

/// Columns that are curved for mirrored places count as one kind, though rounding parts their splays.
bool are_one_kind(const Radiator& first, const Radiator& second) {
  constexpr double rounding_deg = 1e-3;
  const auto are_close = [](double a_deg, double b_deg) { return std::abs(a_deg - b_deg) < rounding_deg; };
  return first.directivity() == second.directivity() && first.length_m() == second.length_m() &&
         std::ranges::equal(first.column_shape().splay_deg, second.column_shape().splay_deg, are_close);
}

std::vector<PatternKind> kinds_in(const Scene& scene) {
  std::vector<PatternKind> kinds;
  const std::vector<Emitter> emitters = emitters_of(scene);
  for (std::size_t l = 0; l < emitters.size(); ++l) {
    const Emitter& one = emitters[l];
    const auto is_its_kind = [&](const PatternKind& kind) {
      return are_one_kind(*kind.radiator, *one.radiator);
    };
    if (!one.is_omnidirectional && std::none_of(kinds.begin(), kinds.end(), is_its_kind))
      kinds.push_back({.radiator = one.radiator, .first_channel = scene.layout().loudspeakers[l].channel});
  }
  return kinds;
}

std::string name_of_kind(const PatternKind& kind) {
  std::string element =
      std::filesystem::path(detail::to_text(kind.radiator->directivity())).filename().string();
  const ColumnShape& shape = kind.radiator->column_shape();
  if (shape.length_m == 0) return element;
  if (!shape.is_curved()) return fmt::format("{}, column of {:g} m", element, shape.length_m);
  return fmt::format("{}, {:g} m curved by {:.0f}°, as channel {}", element, shape.length_m,
                     std::accumulate(shape.splay_deg.begin(), shape.splay_deg.end(), 0.0),
                     kind.first_channel);
}

Plot polar_plot(const PatternKind& kind, bool is_vertical) {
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
              power_to_db(BandPlace(hz).in(kind.radiator->far_power(is_vertical ? Vec3{u.x, 0, u.y} : u)) +
                          1e-30),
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
      figure.plots.insert(figure.plots.end(), {polar_plot(kind, false), polar_plot(kind, true)});
  }
  return figure;
}

std::vector<std::vector<std::string>> index_rows(const Scene& scene) {
  std::vector<std::vector<std::string>> rows;
  for (const auto& kind : kinds_in(scene)) {
    if (rows.empty())
      rows.push_back({"Directivity index (dB)", "250 Hz", "500 Hz", "1 kHz", "2 kHz", "4 kHz", "8 kHz"});
    rows.push_back({name_of_kind(kind)});
    for (const double index_db : kind.radiator->indices_db()) rows.back().push_back(fixed(index_db, 1));
  }
  return rows;
}

}  // namespace dsfs::app
