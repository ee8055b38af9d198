#pragma once

#include <optional>

#include "apps/study/plot/axis.hpp"
#include "apps/study/plot/canvas.hpp"
#include "apps/study/plot/raster.hpp"

namespace dsfs::app {

enum class Mark {
  line,
  contour,  ///< A line with a halo, which shows on any colour.
  dots,
  arrows,  ///< Each path is a tail and a tip.
  area
};

struct Series {
  std::string label;  ///< For the legend; may be empty.
  std::vector<Path> paths;
  Pen pen;  ///< For dots, the width is their radius.
  Mark mark = Mark::line;
};

struct Note {
  Vec2 position;
  std::string text;
};

/// One panel. Positions are in the axes' units.
struct Plot {
  std::string title;
  Axis x;
  Axis y;
  std::string subtitle;
  bool equal_scales = false;
  std::function<Colour(Vec2)> image;
  std::optional<Axis> colour_bar;
  std::vector<Series> series;
  std::vector<Note> notes;
  int columns = 1;  ///< How many of its figure's columns it takes. They must be left in its row.

  /// Paints the raster in the colour scale, and adds its bar.
  void show(const Raster& raster, const Axis& scale);
  /// A curve in the next colour.
  void add_curve(const std::string& label, const std::vector<double>& xs, const std::vector<double>& ys,
                 Dash dash = Dash::solid);
  /// Dashed, across the whole plot.
  void add_thresholds(const std::string& label, const std::vector<double>& ys);
};

struct Figure {
  std::string name;  ///< The file's name, without extension.
  std::vector<Plot> plots;
  int columns = 1;
};

/// The bytes of a "png", "svg" or "pdf" file.
std::string render_figure(const Figure& figure, const std::string& format);

/// In points.
Vec2 figure_size(const Figure& figure);
/// Where a plot's axes lie in its panel.
Box axes_box(const Plot& plot);

}  // namespace dsfs::app
