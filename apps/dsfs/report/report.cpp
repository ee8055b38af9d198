#include "apps/dsfs/report/report.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <cmath>

#include "apps/dsfs/cli/describe.hpp"
#include "apps/dsfs/report/html.hpp"
#include "binaural/cues/envelopment.hpp"
#include "libdsfs/io/text.hpp"

namespace dsfs::app {
namespace {

std::string headline(const MapSummary& summary) {
  if (summary.audience_area_m2 == 0) return "These loudspeakers enclose no audience area";
  if (summary.sweet_area_m2 == 0)
    return fmt::format("No seat in these {:.1f} m² is sweet", summary.audience_area_m2);
  return fmt::format("{:.0f} % of the audience is in the sweet area: {:.1f} of {:.1f} m²",
                     100 * summary.sweet_fraction, summary.sweet_area_m2, summary.audience_area_m2);
}

std::string answer(const MapRun& run) {
  const MapSummary& summary = run.map.summary;
  const ListenerSettings& listener = run.listener.settings();
  std::string text = html::element("p", describe(run.scene, &run.listener), "context") +
                     html::element("h1", headline(summary));
  const std::string reach =
      summary.sweet_radius_m > 0
          ? fmt::format("Every seat within {:.2f} m of the centre is sweet. ", summary.sweet_radius_m)
      : summary.audience_area_m2 > 0 ? "The sweet area does not include the centre. "
                                     : "";
  text += html::element(
      "p",
      fmt::format("{}At a sweet seat, uncorrelated sound such as reverberation or applause comes from no "
                  "side in particular, {}: the ears' coherence (IC) is at most {:g}, and their level "
                  "difference (ILD) at most {:g} dB.",
                  reach,
                  listener.yaw_deg ? fmt::format("for a listener turned {:g}° to the left", *listener.yaw_deg)
                                   : "whichever way the listener faces",
                  listener.ic_jnd, listener.ild_jnd_db));
  if (run.map.warnings.empty()) return text;
  return text + fmt::format("<p><a href=\"#warnings\">Read the {} below</a> before you rely on this.</p>\n",
                            run.map.warnings.size() == 1 ? "warning" : "warnings");
}

std::string caption(const std::string& figure, const MapSummary& summary) {
  if (figure == "sweet")
    return "Where both cues stay below their just-noticeable differences (JND), and which one fails "
           "elsewhere.";
  if (figure == "envelopment") {
    return fmt::format(
        "The mean grade is {:.0f}, where listeners gave 100 to a ring of 24. This is a prediction "
        "from one "
        "experiment with horizontal layouts (Riedel and Zotter, 2022); its rms error there is {:.0f} points.",
        summary.mean_envelopment, fitted_envelopment().rms_error);
  }
  if (figure == "ild") return "Above its JND, the sound leans to one side.";
  if (figure == "isotropy")
    return "How much sound reaches the central seat from each direction. The anisotropy is the span of these "
           "levels; 0 dB is perfectly even.";
  if (figure == "ic") return "Above its JND, the sound narrows towards a source.";
  if (figure == "diffuseness") {
    return fmt::format(
        "The arrows show where the energy flows. ψ is at least 0.9 over {:.1f} m², and within {:.2f} m of "
        "the centre.",
        summary.diffuse_area_m2, summary.diffuse_radius_m);
  }
  return fmt::format("The level is within ±1 dB of the centre's up to {:.2f} m from it.",
                     summary.level_radius_m);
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
  const auto add = [&](const char* label, const char* unit, int decimals,
                       const std::function<double(std::size_t)>& value) {
    fields.push_back(fmt::format(R"({{"label":"{}","unit":"{}","decimals":{},"values":{}}})", label, unit,
                                 decimals, values(decimals, value)));
  };
  add("x", " m", 2, [&](std::size_t i) { return map.position_m(i).x; });
  add("y", " m", 2, [&](std::size_t i) { return map.position_m(i).y; });
  if (plane != Plane::xy || map.settings.tilt_deg != 0)
    add("z", " m", 2, [&](std::size_t i) { return map.position_m(i).z; });
  add("IC", "", 2, [&](std::size_t i) { return map.points[i].ic; });
  add("|ILD|", " dB", 2, [&](std::size_t i) { return map.points[i].ild_db; });
  add("envelopment", "", 0, [&](std::size_t i) { return map.points[i].envelopment; });
  add("ψ", "", 2, [&](std::size_t i) { return map.points[i].diffuseness; });
  add("level", " dB", 1, [&](std::size_t i) { return map.points[i].level_db; });
  const auto verdict = [&](std::size_t i) { return !map.points[i].inside ? 2 : map.points[i].sweet ? 1 : 0; };
  return fmt::format(R"({{"size":{},"fields":[{}],"verdicts":{}}})", size, join(fields, ","),
                     values(0, verdict));
}

std::string settings_section(const MapRun& run) {
  const auto [low, high] = run.map.settings.extent.value();
  std::vector<std::vector<std::string>> rows{
      {"Setting", "Value"},
      {"layout", fmt::format("{} ({} loudspeakers)", run.scene.layout().name, run.map.summary.sources)}};
  for (const Option& option : run.arguments.options()) {
    if (option.name == "--extent") {
      rows.push_back({option.name, fmt::format("{:g},{:g},{:g},{:g}", low.x, high.x, low.y, high.y)});
    } else if (option.group != "Output" && (run.arguments.given(option.name) || !option.fallback.empty())) {
      rows.push_back({option.name, option.value.empty() ? "yes" : run.arguments.text(option.name)});
    }
  }
  rows.push_back({"dsfs", DSFS_VERSION});
  return html::element("h2", "Settings") + html::table(rows);
}

}  // namespace

std::string report_page(const MapRun& run, const std::vector<Figure>& figures,
                        const std::vector<std::string>& pngs) {
  std::string body = answer(run) + html::element("h2", "Maps") +
                     html::element("p", "Point at a map to read a seat's values.", "context");
  body += "<div class=\"figures\">\n";
  for (std::size_t i = 0; i < figures.size(); ++i) {
    body += html::figure(pngs[i], figures[i].plots.front().title, caption(figures[i].name, run.map.summary),
                         figures[i].plots.front().equal_scales ? axes_attribute(figures[i]) : "");
  }
  body += "</div>\n" + settings_section(run) + html::warnings_section(run.map.warnings) + advice_section(run);
  body += fmt::format(
      "<div id=\"readout\" role=\"status\" hidden></div>\n<script id=\"grid\" "
      "type=\"application/json\">{}</script>\n<script>\n{}</script>\n",
      grid_json(run.map), embedded_page_part("apps/dsfs/report/readout.js"));
  return html::page("dsfs: " + describe(run.scene), body);
}

}  // namespace dsfs::app
