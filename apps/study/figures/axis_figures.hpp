#pragma once

#include "apps/study/output/results.hpp"
#include "apps/study/plot/plot.hpp"

// The field along the x axis of a unit shell, as `shell` and `wfs` show it.
namespace dsfs::app {

struct FieldLine {
  std::string label;
  std::vector<double> x;
  std::vector<Field> fields;
};

FieldLine sample_field(const std::string& label, const std::vector<double>& xs,
                       const std::function<Field(double)>& field_at);

/// Evenly spaced positions for a smooth curve across the shell.
std::vector<double> curve_positions();

/// Two plots: level and diffuseness.
std::vector<Plot> field_plots(const std::string& subtitle, const Axis& x,
                              const std::vector<FieldLine>& lines);

Json points_json(const FieldLine& line);
/// One pair of columns for each line. All have the same positions.
std::string points_table(const std::vector<FieldLine>& lines);

}  // namespace dsfs::app
