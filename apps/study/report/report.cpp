#include "apps/study/report/report.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <cmath>
#include <functional>

#include "apps/study/core/describe.hpp"
#include "apps/study/core/quantities.hpp"
#include "apps/study/core/resolve.hpp"
#include "apps/study/report/density.hpp"
#include "apps/study/report/html.hpp"
#include "apps/study/report/sections.hpp"
#include "binaural/cues/sparseness.hpp"
#include "libdsfs/io/text.hpp"
#include "libdsfs/scene/inspect.hpp"

namespace dsfs::app {
namespace {

std::string answer(const MapRun& run) {
  const MapSummary& summary = run.map.summary;
  std::string text =
      html::element("p", describe(run), "context") +
      (run.title.empty() ? html::element("h1", headline(summary))
                         : html::element("h1", run.title) + html::element("p", headline(summary), "answer"));
  if (const std::string reason = reason_text(run); !reason.empty())
    text += html::element("p", reason + " " + failing_cue_text(run));
  if (const std::string density = describe_density(run.scene, run.fed); !density.empty())
    text += html::element("p", "The sound's density is " + density + ".");
  if (summary.spl)
    text += html::element("p", fmt::format("When channel {} reaches its limit, the continuous level is {}.",
                                           summary.spl->limiting_channel, describe_spl(*summary.spl)));
  return text;
}

std::string caption(const std::string& figure, const Map& map) {
  for (const QuantityRow& row : quantity_rows_of(map)) {
    if (row.figure == figure) return row.caption(map);
  }
  if (figure == "density")
    return "How many separate events a second the file holds. The verdict takes the density of the whole; "
           "--from and --to choose a passage.";
  for (std::size_t b = 1; b < map.blocks.size(); ++b) {
    if (figure == fmt::format("sweet_block{}", b + 1))
      return "The enveloped and the sweet seats of " + map.settings.blocks[b].name + ".";
  }
  return "How much sound reaches the central seat from each direction. The anisotropy is the span of these "
         "levels; 0 dB is perfectly even.";
}

/// Where the axes lie in the picture, as shares of its size.
std::string axes_attribute(const Figure& figure) {
  const Box box = axes_box(figure.plots.front());
  const Vec2 size = figure_size(figure);
  return fmt::format("data-box=\"{:.5f} {:.5f} {:.5f} {:.5f}\"", box.left / size.x, box.top / size.y,
                     box.width / size.x, box.height / size.y);
}

/// The readout's values, in the order in which the figures show the points. Large grids are thinned.
std::string grid_json(const Map& map) {
  const int full = map.settings.grid_points;
  const int size = std::min(full, 151);
  const Plane plane = map.settings.plane;
  const auto pick = [&](int i) { return static_cast<int>(std::lround(1.0 * i * (full - 1) / (size - 1))); };
  std::vector<std::size_t> points;
  for (int i = 0; i < size * size; ++i) {
    const int across = pick(plane == Plane::xz ? i % size : size - 1 - i % size);
    points.push_back(plane == Plane::xy ? across * full + pick(i / size) : pick(i / size) * full + across);
  }
  const auto values = [&](int decimals, const std::function<double(std::size_t)>& value) {
    std::string text;
    for (const std::size_t point : points)
      text += (text.empty() ? "[" : ",") + format_number(value(point), decimals);
    return text + "]";
  };
  std::vector<std::string> fields;
  const auto add = [&](const std::string& label, const std::string& unit, int decimals,
                       const std::function<double(std::size_t)>& value) {
    fields.push_back(fmt::format(R"({{"label":"{}","unit":"{}","decimals":{},"values":{}}})", label, unit,
                                 decimals, values(decimals, value)));
  };
  add("x", " m", 2, [&](std::size_t i) { return map.position_m(i).x; });
  add("y", " m", 2, [&](std::size_t i) { return map.position_m(i).y; });
  if (plane != Plane::xy || map.settings.tilt_deg != 0 || map.settings.rake_deg != 0)
    add("z", " m", 2, [&](std::size_t i) { return map.position_m(i).z; });
  for (const QuantityRow& row : quantity_rows_of(map)) {
    if (row.contours != nullptr)
      add(row.by_yaw && row.unit == "dB" ? "|" + row.label + "|" : row.label,
          row.unit.empty() ? "" : " " + row.unit, std::min(row.decimals, 2),
          [&](std::size_t i) { return row.of(map.points[i]); });
  }
  const auto verdict = [&](std::size_t i) {
    const MapPoint& point = map.points[i];
    return !point.inside ? 3 : point.enveloped ? 2 : point.sweet ? 1 : 0;
  };
  return fmt::format(R"({{"size":{},"fields":[{}],"verdicts":{}}})", size, join(fields, ","),
                     values(0, verdict));
}

std::string settings_section(const MapRun& run) {
  const auto [low, high] = run.map.settings.extent.value();
  std::vector<std::vector<std::string>> rows{
      {"Setting", "Value"},
      {"layout", fmt::format("{} ({} loudspeakers)", run.scene.layout().name, run.map.summary.sources)}};
  for (const auto& [option, text] : settings_of(run.venue)) {
    if (option.name != "--extent") rows.push_back({option.name, option.value.empty() ? "yes" : text});
  }
  rows.push_back({"--extent", fmt::format("{:g},{:g},{:g},{:g}", low.x, high.x, low.y, high.y)});
  rows.push_back({"dsfs", version()});
  return html::element("h2", "Settings") + html::table(rows);
}

}  // namespace

std::string report_page(const MapRun& run, const Advice& advice, const std::vector<Figure>& figures,
                        const std::vector<std::string>& pngs) {
  const auto picture = [&](std::size_t i) {
    const Plot& plot = figures[i].plots.front();
    const bool has_readout = plot.equal_scales && !figures[i].name.starts_with("sweet_block");
    return html::figure(pngs[i], plot.title, caption(figures[i].name, run.map),
                        has_readout ? axes_attribute(figures[i]) : "");
  };
  std::string main_maps;
  std::string drawing;
  std::string other_maps;
  for (std::size_t i = 0; i < figures.size(); ++i) {
    const bool is_main = figures[i].name.starts_with("sweet") ||
                         (figures[i].name == "density" && is_noticeably_sparse(run.played()));
    if (figures[i].name == "layout")
      drawing = html::figure(pngs[i], "The plan and the section", dimensions_of(run.scene));
    else
      (is_main ? main_maps : other_maps) += picture(i);
  }
  std::string body = answer(run) + "<div class=\"main figures\">\n" + main_maps + "</div>\n" +
                     html::element("p", "Point at a map to read a seat's values.", "context screen") +
                     (run.map.warnings.empty() ? "" : html::warnings_section(run.map.warnings)) +
                     advice_section(run, advice) + html::element("h2", "Plan and section") + drawing +
                     venue_section(run) + assumptions_section(run) +
                     "<details class=\"screen\"><summary><h2>Maps of each quantity, and the "
                     "settings</h2></summary>\n<div class=\"figures\">\n" +
                     other_maps + "</div>\n" + settings_section(run) + "</details>\n";
  body += fmt::format(
      "<div id=\"readout\" role=\"status\" hidden></div>\n<script id=\"grid\" "
      "type=\"application/json\">{}</script>\n<script>\n{}</script>\n",
      grid_json(run.map), embedded_page_part("apps/study/report/readout.js"));
  return html::page(run.title.empty() ? "dsfs: " + describe(run.scene) : run.title, body);
}

}  // namespace dsfs::app
