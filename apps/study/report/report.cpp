#include "apps/study/report/report.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <cmath>
#include <functional>

#include "apps/study/core/describe.hpp"
#include "apps/study/core/quantities.hpp"
#include "apps/study/core/resolve.hpp"
#include "apps/study/output/room_results.hpp"
#include "apps/study/report/html.hpp"
#include "binaural/cues/grades.hpp"
#include "binaural/optimize/guards.hpp"
#include "libdsfs/io/text.hpp"
#include "libdsfs/scene/inspect.hpp"

namespace dsfs::app {
namespace {

std::string answer(const MapRun& run) {
  const MapSummary& summary = run.map.summary;
  std::string text =
      html::element("p", describe(run.scene, &run.listener), "context") +
      (run.title.empty() ? html::element("h1", headline(summary))
                         : html::element("h1", run.title) + html::element("p", headline(summary), "answer"));
  if (const std::string reason = reason_text(run); !reason.empty())
    text += html::element("p", reason + " " + failing_cue_text(run));
  return text;
}

std::string assumptions_section(const MapRun& run) {
  const ListenerSettings& listener = run.listener.settings();
  return html::element("h2", "Assumptions and limits") +
         html::element(
             "p",
             fmt::format(
                 "At a sweet seat, uncorrelated sound such as reverberation or applause comes from no "
                 "side in particular, at {}: the ears' coherence (IC) is at most {:g}, and their level "
                 "difference (ILD) at most {:g} dB. A room can make a seat sweet by itself, so a seat counts "
                 "as "
                 "enveloped only if the "
                 "loudspeakers' direct sound also earns a grade of {:g} of 100, and they play more than one "
                 "signal. "
                 "No listening test has checked that rule in a hall.",
                 describe_yaws(listener), listener.ic_jnd, listener.ild_jnd_db,
                 Verdict(listener).least_envelopment())) +
         html::element("p",
                       "The range of a share comes from moving these thresholds by the model's own errors. "
                       "The results are predictions for one "
                       "head, and for the materials and the loudspeakers' patterns as they were given. The "
                       "model has no diffraction, no focusing by "
                       "curved walls and no shadow from the audience. Its rooms have been checked against "
                       "measurements only in small ones.");
}

std::string advice_section(const MapRun& run, const Advice& advice) {
  const std::string heading = html::element("h2", "Advice");
  const MapSummary& now = run.map.summary;
  if (now.audience_area_m2 == 0)
    return heading + html::element("p", "Name the seats with --audience to get advice.");
  if (now.enveloped_fraction > 0.99) return heading + html::element("p", "There is nothing left to gain.");
  const std::string further =
      run.fed || has_correlated_feeds(run.scene) ? "" : "To search for better gains, run dsfs optimize.";
  if (advice.remedies.empty())
    return heading + html::element("p", "None of the usual changes helps here. " + further);

  std::vector<std::vector<std::string>> rows{
      {"Change", "Options", "Enveloped (%)", "Sweet (%)", "Direct envelopment", "Direct share (%)"}};
  const auto add = [&](const Remedy& remedy) {
    const MapSummary& then = remedy.summary;
    rows.push_back({remedy.name, join(remedy.options, " "), fixed_size(100 * then.enveloped_fraction, 0),
                    fixed_size(100 * then.sweet_fraction, 0), fixed(then.mean_direct_envelopment, 0),
                    fixed_size(100 * then.mean_direct_share, 0)});
  };
  std::for_each(advice.remedies.begin(), advice.remedies.end(), add);
  add({.name = "As it is", .summary = now});
  return heading + html::table(rows) +
         html::element(
             "p",
             fmt::format("Each change was computed on its own{}, at up to {} seats. Changes that do not "
                         "help, that keep no more than {:g} % of the direct share or that cost over {:g} "
                         "points of envelopment are left out. {}",
                         run.fed ? " for the signals of --feeds" : "", advice.seats,
                         100 * kept_part_of_direct_share, most_envelopment_loss_points, further),
             "context");
}

std::string caption(const std::string& figure, const Map& map) {
  for (const QuantityRow& row : quantity_rows()) {
    if (row.figure == figure) return row.caption(map);
  }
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
  for (const QuantityRow& row : quantity_rows()) {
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

std::string dimensions_of(const Scene& scene) {
  const Walls* const walls = walls_of(scene);
  if (walls == nullptr) return "The numbers are channels.";
  const Vec3 size_m = walls->box().size_m();
  return fmt::format(
      "The numbers are channels. The room is {:.1f} m long, {:.1f} m wide and {:.1f} m high at most.",
      size_m.x, size_m.y, size_m.z);
}

std::string venue_section(const MapRun& run) {
  std::string text;
  if (!run.map.blocks.empty()) text += html::element("h2", "Blocks") + html::table(block_rows(run.map));
  if (run.map.summary.sources <= 100)
    text += html::element("h2", "Loudspeakers") +
            html::element("p",
                          "Positions count from the central seat, with x to the front and y to the left. "
                          "Aims count from the front, to the left.",
                          "context") +
            html::table(schedule_rows(run.scene));
  if (const std::string room = describe_room(run.scene); !room.empty())
    text += html::element("h2", "Room") +
            html::element("p", "It holds " + room + ". The table gives each surface's absorption.") +
            html::table(surface_rows(run.scene));
  return text;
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
    if (figures[i].name == "layout")
      drawing = html::figure(pngs[i], "The plan and the section", dimensions_of(run.scene));
    else
      (figures[i].name.starts_with("sweet") ? main_maps : other_maps) += picture(i);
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
