#include <fmt/format.h>

#include <filesystem>

#include "apps/dsfs/cli/describe.hpp"
#include "apps/dsfs/figures/isotropy_figures.hpp"
#include "apps/dsfs/figures/map_figures.hpp"
#include "apps/dsfs/report/report.hpp"
#include "binaural/cues/envelopment.hpp"

namespace dsfs::app {
namespace {

/// In pieces, so that a large grid needs no large buffer.
void write_map_csv(const Map& map, OutputFiles& files, const std::filesystem::path& path) {
  const int descriptor = files.open(path);
  std::string text = "x_m,y_m,z_m,inside,level_db,diffuseness,ic,ild_db,sweet,envelopment\n";
  for (std::size_t i = 0; i < map.points.size(); ++i) {
    const MapPoint& point = map.points[i];
    const Vec3 position = map.position_m(i);
    fmt::format_to(std::back_inserter(text), "{},{},{},{:d},{},{:.5f},{:.5f},{:.5f},{:d},{:.2f}\n",
                   format_number(position.x), format_number(position.y), format_number(position.z),
                   point.inside, format_number(point.level_db, 4), point.diffuseness, point.ic, point.ild_db,
                   point.sweet, point.envelopment);
    if (text.size() < 1 << 20 && i + 1 < map.points.size()) continue;
    write_all(descriptor, text, path);
    text.clear();
  }
}

}  // namespace

void add_map_files(const MapRun& run, Outputs& outputs) {
  if (outputs.wants("csv")) write_map_csv(run.map, outputs.files(), outputs.folder() / "map.csv");
  if (!outputs.wants_figures() && !outputs.wants("html")) return;
  auto figures =
      MapPlots(run.map, run.scene, describe(run.scene, &run.listener)).figures(run.listener.settings());
  figures.push_back({"isotropy", {isotropy_plot(run.scene, {})}});
  const auto pngs = outputs.add_figures(figures, outputs.wants("html"));
  if (outputs.wants("html")) outputs.add("report.html", report_page(run, figures, pngs));
}

std::string map_summary_text(const MapRun& run) {
  const MapSummary& summary = run.map.summary;
  return fmt::format(
      "{}\n"
      "Sweet area    {:.2f} m² of {:.2f} m² ({:.0f} %), radius {:.2f} m\n"
      "Judged        {}\n"
      "Diffuse area  {:.2f} m² with ψ ≥ 0.9, radius {:.2f} m\n"
      "Even level    within ±1 dB up to the radius {:.2f} m\n"
      "Envelopment   {:.0f} of 100 on average, predicted within about ±{:.0f}\n",
      describe(run.scene, &run.listener), summary.sweet_area_m2, summary.audience_area_m2,
      100 * summary.sweet_fraction, summary.sweet_radius_m, describe_yaws(run.listener.settings()),
      summary.diffuse_area_m2, summary.diffuse_radius_m, summary.level_radius_m, summary.mean_envelopment,
      fitted_envelopment().rms_error);
}

}  // namespace dsfs::app
