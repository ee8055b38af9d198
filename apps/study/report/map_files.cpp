#include <fmt/format.h>

#include <filesystem>
#include <functional>

#include "apps/study/core/describe.hpp"
#include "apps/study/core/quantities.hpp"
#include "apps/study/figures/density_figure.hpp"
#include "apps/study/figures/isotropy_figures.hpp"
#include "apps/study/figures/layout_figures.hpp"
#include "apps/study/figures/map_figures.hpp"
#include "apps/study/output/room_results.hpp"
#include "apps/study/report/density.hpp"
#include "apps/study/report/report.hpp"
#include "libdsfs/io/table.hpp"
#include "libdsfs/io/text.hpp"
#include "libdsfs/scene/inspect.hpp"

namespace dsfs::app {
namespace {

/// In pieces, so that a large grid needs no large buffer.
void write_rows(const Map& map, const std::string& ending,
                const std::function<void(std::string_view)>& write) {
  const std::vector<QuantityRow> quantities = quantity_rows_of(map);
  std::string text;
  for (std::size_t i = 0; i < map.points.size(); ++i) {
    const MapPoint& point = map.points[i];
    const Vec3 position = map.position_m(i);
    fmt::format_to(std::back_inserter(text), "{},{},{},{:d}", format_number(position.x),
                   format_number(position.y), format_number(position.z), point.inside);
    for (const QuantityRow& row : quantities) text.append(",").append(row.cell(row.of(point)));
    text += ending;
    if (text.size() < 1 << 20 && i + 1 < map.points.size()) continue;
    write(text);
    text.clear();
  }
}

void write_map_csv(const Map& map, const std::function<void(std::string_view)>& write) {
  std::string heading = "x_m,y_m,z_m,inside";
  for (const QuantityRow& row : quantity_rows_of(map)) heading += "," + row.name;
  write(heading + (map.blocks.empty() ? "\n" : ",block\n"));
  if (map.blocks.empty()) write_rows(map, "\n", write);
  for (std::size_t i = 0; i < map.blocks.size(); ++i)
    write_rows(map.blocks[i], "," + text_to_cell(map.settings.blocks[i].name) + "\n", write);
}

/// As --at takes it.
std::string describe_seat(Vec3 seat_m) {
  return join({format_number(seat_m.x, 2), format_number(seat_m.y, 2), format_number(seat_m.z, 2)}, ",");
}

bool is_typical_by_default(const MapRun& run) {
  const std::vector<Loudspeaker>& all = run.venue.layout.loudspeakers;
  const bool some_have_none =
      std::any_of(all.begin(), all.end(), [](const Loudspeaker& one) { return !one.directivity; });
  return some_have_none && !run.venue.scene.pattern && run.venue.scene.room &&
         describe_directivity(run.scene) == "typical";
}

}  // namespace

void add_map_files(const MapRun& run, const Advice& advice, Outputs& outputs) {
  if (outputs.wants("csv")) write_map_csv(run.map, outputs.open(outputs.folder() / "map.csv"));
  const std::optional<FeedDensity> density = run.measured_density();
  if (density) outputs.add("density.csv", columns_to_csv(density_over_time(*density)));
  if (!outputs.wants_figures() && !outputs.wants("html")) return;
  const std::span<const Map> blocks = maps_of_blocks(run.map);
  const auto plots_of = [&](std::size_t b) {
    return MapPlots(blocks[b], run.scene, block_title(run.map, b, describe(run)));
  };
  std::vector<Figure> figures = plots_of(0).figures(run.listener.settings());
  for (std::size_t b = 1; b < blocks.size(); ++b) {
    Figure verdict{fmt::format("sweet_block{}", b + 1), {plots_of(b).verdict(run.listener.settings())}};
    figures.insert(figures.begin() + static_cast<std::ptrdiff_t>(b), std::move(verdict));
  }
  if (density)
    figures.push_back(density_figure(*density, run.venue.feeds, Verdict(run.listener.settings()),
                                     enough_events_per_s(run)));
  figures.push_back({"isotropy", {isotropy_plot(run.scene, {})}});
  figures.push_back(layout_figure(run.scene, whole_audience_of(run.venue, run.scene)));
  const auto pngs = outputs.add_figures(figures, outputs.wants("html"));
  if (outputs.wants("html")) outputs.add("report.html", report_page(run, advice, figures, pngs));
}

std::string map_summary_text(const MapRun& run, const std::string& reason, const Advice& advice) {
  const MapSummary& summary = run.map.summary;
  const bool in_room = has_room(run.scene.settings());
  std::string text = headline(summary) + ".\n" + (reason.empty() ? "" : reason + "\n");
  const auto line = [&](const char* label, const std::string& content) {
    text += fmt::format("{:<14}{}\n", label, content);
  };
  const auto area = [](double area_m2, double radius_m) {
    if (area_m2 == 0) return std::string("none");
    return describe_area(area_m2) +
           (radius_m >= 0.005 ? fmt::format(", with every seat within {:.2f} m of the centre", radius_m)
                              : ", not around the centre");
  };
  line("Scene", describe(run));
  if (is_typical_by_default(run))
    line("Directivity", "typical, which is the default in a room; see --directivity");
  if (walls_of(run.scene) != nullptr) line("Room", describe_room(run.scene));
  if (const std::string density = describe_density(run.scene, run.fed); !density.empty())
    line("Density", density);
  line("Judged at", describe_yaws(run.listener.settings()));
  if (summary.audience_area_m2 == 0) return text;
  line("Enveloped",
       fmt::format("{} of the audience's {}",
                   summary.enveloped_area_m2 == 0 ? "none" : describe_area(summary.enveloped_area_m2),
                   describe_area(summary.audience_area_m2)));
  for (std::size_t i = 0; i < run.map.blocks.size(); ++i) {
    const MapSummary& block = run.map.blocks[i].summary;
    line("", fmt::format("{}: {} of {}", run.map.settings.blocks[i].name,
                         describe_share(block.enveloped_fraction), describe_area(block.audience_area_m2)));
  }
  line("Sweet area", area(summary.sweet_area_m2, summary.sweet_radius_m));
  line("Diffuse area", area(summary.diffuse_area_m2, summary.diffuse_radius_m) + " (ψ ≥ 0.9)");
  if (summary.level_radius_m > 0)
    line("Even level", fmt::format("within ±1 dB up to {:.2f} m from the centre", summary.level_radius_m));
  if (const std::optional<SplSummary>& spl = summary.spl) {
    line("Highest SPL", fmt::format("{} ({}); channel {} limits it", describe_spl(*spl),
                                    describe_seat(spl->lowest_at_m), spl->limiting_channel));
  }
  for (std::size_t i = 0; i < run.map.blocks.size(); ++i) {
    if (const std::optional<SplSummary>& spl = run.map.blocks[i].summary.spl)
      line("", run.map.settings.blocks[i].name + ": " + describe_spl(*spl));
  }
  if (in_room)
    line("Direct sound",
         fmt::format("{} of the power, with an envelopment of {:.0f} on average",
                     describe_share(summary.mean_direct_share), summary.mean_direct_envelopment));
  line("Envelopment",
       fmt::format("{:.0f} of 100 on average{}", summary.mean_envelopment, describe_grade_error(run.map)));
  line("Engulfment", fmt::format("{:.0f} of 100 on average", summary.mean_engulfment));
  for (const Remedy& remedy : advice.remedies)
    line(&remedy == &advice.remedies.front() ? "Advice" : "",
         fmt::format("{} ({})", describe(remedy, in_room), join(remedy.options, " ")));
  return text;
}

}  // namespace dsfs::app
