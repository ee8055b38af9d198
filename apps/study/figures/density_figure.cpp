#include "apps/study/figures/density_figure.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <cmath>

#include "binaural/cues/sparseness.hpp"
#include "libdsfs/io/text.hpp"

namespace dsfs::app {
namespace {

using detail::DensityAtTime;
using detail::most_measured_events_per_s;

double drawn_density(double events_per_s) { return std::min(events_per_s, most_measured_events_per_s); }

/// The curve breaks off where there is too little sound.
std::vector<Path> density_paths(const std::vector<DensityAtTime>& parts) {
  std::vector<Path> paths;
  bool is_broken_off = true;
  for (const DensityAtTime& part : parts) {
    if (part.events_per_s && is_broken_off) paths.emplace_back();
    if (part.events_per_s) paths.back().push_back({part.time_s, drawn_density(*part.events_per_s)});
    is_broken_off = !part.events_per_s;
  }
  return paths;
}

}  // namespace

Figure density_figure(const detail::FeedDensity& density, const std::string& file,
                      const detail::Verdict& verdict, std::optional<double> enough_events_per_s) {
  constexpr double top_per_s = 2 * most_measured_events_per_s;
  Plot plot{
      .title = "Density over time",
      .x = {"time in the file (s)", std::floor(density.start_s()), density.end_s()},
      .y = {fmt::format("events a second ({:g} is steady)", most_measured_events_per_s), 1, top_per_s, true},
      .subtitle = detail::printable(file)};
  const auto add_level = [&](const std::string& label, double events_per_s, const Pen& pen) {
    const double y = drawn_density(events_per_s);
    plot.series.push_back({label, {{{plot.x.start, y}, {plot.x.end, y}}}, pen});
  };

  Series curve{fmt::format("in parts of {:.3g} s", density.part_s()),
               density_paths(density.over_time()),
               {series_colour(0), 1.5}};
  // A line cannot show a part that stands alone.
  Series single_parts{"", curve.paths, {series_colour(0), 3}, Mark::dots};
  std::erase_if(single_parts.paths, [](const Path& path) { return path.size() > 1; });
  plot.series = {curve, single_parts};
  if (const std::optional<double> whole_per_s = density.events_per_s()) {
    const std::string value =
        whole_per_s == HUGE_VAL ? "steady" : fmt::format("{:g}", detail::rounded_density(*whole_per_s));
    add_level("the whole: " + value, *whole_per_s, {series_colour(1), 1.2, Dash::dashed});
  }
  if (enough_events_per_s)
    add_level(fmt::format("enough: {:g}", *enough_events_per_s), *enough_events_per_s,
              {grey, 1, Dash::dashed});
  const double least_per_s =
      detail::events_per_s_for_factor(verdict.least_density_factor(detail::best_grade));
  add_level(fmt::format("no seat under {:.0f}", std::ceil(least_per_s)), least_per_s,
            {grey, 1, Dash::dotted});
  return {"density", {plot}};
}

}  // namespace dsfs::app
