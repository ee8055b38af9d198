#include "apps/study/figures/axis_figures.hpp"

#include <algorithm>

#include "binaural/map/areas.hpp"
#include "libdsfs/math/sampling.hpp"

namespace dsfs::app {

FieldLine sample_field(const std::string& label, const std::vector<double>& xs,
                       const std::function<Field(double)>& field_at) {
  FieldLine line{label, xs, std::vector<Field>(xs.size())};
  std::transform(xs.begin(), xs.end(), line.fields.begin(), field_at);
  return line;
}

std::vector<double> curve_positions() { return linspace(-0.98, 0.98, 99); }

std::vector<Plot> field_plots(const std::string& subtitle, const Axis& x,
                              const std::vector<FieldLine>& lines) {
  Plot level{"Level", x, {"level re the centre (dB)", -2, 2}, subtitle};
  Plot diffuseness{"Diffuseness", x, {"diffuseness ψ", 0, 1.02}, subtitle};
  for (const FieldLine& line : lines) {
    std::vector<double> levels_db;
    std::vector<double> psi;
    for (const Field& field : line.fields) {
      levels_db.push_back(field.level_db);
      psi.push_back(field.diffuseness);
      const double shown_db = std::clamp(1.05 * field.level_db, -12.0, 12.0);
      level.y = {level.y.label, std::min(level.y.start, shown_db), std::max(level.y.end, shown_db)};
    }
    const Dash dash = level.series.empty() ? Dash::solid : Dash::dashed;
    level.add_curve(line.label, line.x, levels_db, dash);
    diffuseness.add_curve(line.label, line.x, psi, dash);
  }
  level.add_thresholds("±1 dB", {-level_tolerance_db, level_tolerance_db});
  diffuseness.add_thresholds("ψ = 0.9", {diffuse_threshold});
  return {level, diffuseness};
}

Json points_json(const FieldLine& line) {
  Json points = Json::array();
  for (std::size_t i = 0; i < line.x.size(); ++i) {
    points.push_back({{"x", line.x[i]},
                      {"level_db", line.fields[i].level_db},
                      {"diffuseness", line.fields[i].diffuseness}});
  }
  return points;
}

std::string points_table(const std::vector<FieldLine>& lines) {
  std::vector<std::vector<std::string>> rows{{"x"}};
  for (const double x : lines.front().x) rows.push_back({format_number(x)});
  for (const FieldLine& line : lines) {
    rows[0].insert(rows[0].end(), {lines.size() > 1 ? line.label + ": level dB" : "level dB", "ψ"});
    for (std::size_t i = 0; i < line.x.size(); ++i)
      rows[i + 1].insert(rows[i + 1].end(),
                         {fixed(line.fields[i].level_db, 4), fixed(line.fields[i].diffuseness, 4)});
  }
  return format_table(rows);
}

}  // namespace dsfs::app
