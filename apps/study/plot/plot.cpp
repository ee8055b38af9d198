#include "apps/study/plot/plot.hpp"

#include <algorithm>
#include <cmath>

namespace dsfs::app {
namespace {

constexpr Vec2 panel_size{400, 396};
constexpr double tick_length = 3;
constexpr double points_per_tick = 36;
constexpr TextStyle small{.size = 8};

double panel_width(const Plot& plot) { return plot.columns * panel_size.x; }

int row_count(const Figure& figure) {
  int cells = 0;
  for (const Plot& plot : figure.plots) cells += plot.columns;
  return (cells + figure.columns - 1) / figure.columns;
}

/// Draws one plot at its place on the page.
class Panel {
 public:
  Panel(Canvas& canvas, const Plot& plot, Vec2 corner)
      : canvas_(canvas), plot_(plot), corner_(corner), box_(axes_box(plot)) {
    box_.left += corner.x;
    box_.top += corner.y;
  }

  void draw() {
    draw_heading(plot_.title, box_.top - (plot_.subtitle.empty() ? 12 : 25),
                 {.size = 11, .anchor = 0.5, .bold = true});
    draw_heading(plot_.subtitle, box_.top - 11, {.size = 8, .anchor = 0.5});
    if (plot_.image) canvas_.image(box_, [&](Vec2 point) { return plot_.image(from_page(point)); });
    draw_axes();
    canvas_.clipped(box_, [&] {
      for (const Series& series : plot_.series) {
        for (const Path& path : series.paths) draw_path(series, to_page(path));
      }
      for (const Note& note : plot_.notes) {
        const Vec2 at = to_page(note.position);
        canvas_.text(note.text, {at.x, at.y - 9}, {.size = 7, .anchor = 0.5});
      }
    });
    canvas_.stroke(outline(box_), {.width = 0.7});
    if (plot_.colour_bar) draw_colour_bar(*plot_.colour_bar);
    draw_legend();
  }

 private:
  [[nodiscard]] double bottom() const { return box_.top + box_.height; }
  [[nodiscard]] Vec2 to_page(Vec2 p) const {
    return {box_.left + plot_.x.position_of(p.x) * box_.width,
            bottom() - plot_.y.position_of(p.y) * box_.height};
  }
  [[nodiscard]] Path to_page(Path path) const {
    for (Vec2& point : path) point = to_page(point);
    return path;
  }
  [[nodiscard]] Vec2 from_page(Vec2 p) const {
    return {plot_.x.value_at((p.x - box_.left) / box_.width),
            plot_.y.value_at((bottom() - p.y) / box_.height)};
  }

  /// Long text first shrinks, then loses its start: a path's end says more.
  void draw_heading(std::string text, double y, TextStyle style) {
    const double room = panel_width(plot_) - 30;
    if (text.empty()) return;
    style.size *= std::clamp(room / canvas_.text_width(text, style), 0.7, 1.0);
    for (std::string rest = text; canvas_.text_width(text, style) > room + 1; text = "…" + rest) {
      rest.erase(0, rest.size() / 20 + 1);
      while (!rest.empty() && (static_cast<unsigned char>(rest[0]) & 0xC0) == 0x80) rest.erase(0, 1);
    }
    const double half = canvas_.text_width(text, style) / 2;
    canvas_.text(text, {std::min(box_.left + box_.width / 2, corner_.x + panel_width(plot_) - 8 - half), y},
                 style);
  }

  void draw_axes() {
    const bool grid = !plot_.image;
    for (const double value : plot_.x.ticks(box_.width / points_per_tick)) {
      const double x = to_page(Vec2{value, plot_.y.start}).x;
      if (grid) canvas_.stroke({{x, box_.top}, {x, bottom()}}, {pale, 0.5});
      canvas_.stroke({{x, bottom()}, {x, bottom() + tick_length}}, {.width = 0.7});
      canvas_.text(plot_.x.tick_label(value), {x, bottom() + 10}, {.size = 8, .anchor = 0.5});
    }
    for (const double value : plot_.y.ticks(box_.height / points_per_tick)) {
      const double y = to_page(Vec2{plot_.x.start, value}).y;
      if (grid) canvas_.stroke({{box_.left, y}, {box_.left + box_.width, y}}, {pale, 0.5});
      canvas_.stroke({{box_.left - tick_length, y}, {box_.left, y}}, {.width = 0.7});
      canvas_.text(plot_.y.tick_label(value), {box_.left - 5, y}, {.size = 8, .anchor = 1});
    }
    canvas_.text(plot_.x.label, {box_.left + box_.width / 2, bottom() + 24}, {.anchor = 0.5});
    canvas_.text(plot_.y.label, {box_.left - 36, box_.top + box_.height / 2},
                 {.anchor = 0.5, .upright = false});
  }

  void draw_arrow(Vec2 tail, Vec2 tip, const Pen& pen) {
    const double length = std::hypot(tip.x - tail.x, tip.y - tail.y);
    if (length < 0.8) return;
    const double head = std::min(3.5, 0.7 * length) / length;
    const Vec2 back{(tail.x - tip.x) * head, (tail.y - tip.y) * head};
    const Vec2 neck{tip.x + back.x, tip.y + back.y};
    canvas_.stroke({tail, neck}, pen);
    canvas_.fill(
        {tip, {neck.x - back.y / 2, neck.y + back.x / 2}, {neck.x + back.y / 2, neck.y - back.x / 2}},
        pen.colour);
  }

  void draw_path(const Series& series, const Path& path) {
    const Pen& pen = series.pen;
    if (series.mark == Mark::contour)
      canvas_.stroke(path, {pen.colour.green > 0.8 ? ink : white, pen.width + 1.1, pen.dash});
    if (series.mark == Mark::line || series.mark == Mark::contour) canvas_.stroke(path, pen);
    if (series.mark == Mark::area) canvas_.fill(path, pen.colour, pen.opacity);
    if (series.mark == Mark::arrows) draw_arrow(path.front(), path.back(), pen);
    if (series.mark != Mark::dots) return;
    for (const Vec2& point : path) canvas_.dot(point, pen.width, pen.colour, pen.width > 2);
  }

  void draw_colour_bar(const Axis& scale) {
    const Box bar{box_.left + box_.width + 10, box_.top, 10, box_.height};
    const double right = bar.left + bar.width;
    canvas_.image(bar, [&](Vec2 p) { return colour_scale((bottom() - p.y) / bar.height); });
    canvas_.stroke(outline(bar), {.width = 0.7});
    for (const double value : scale.ticks(std::max(4.0, bar.height / points_per_tick))) {
      const double y = bottom() - scale.position_of(value) * bar.height;
      canvas_.stroke({{right, y}, {right + tick_length, y}}, {.width = 0.7});
      canvas_.text(scale.tick_label(value), {right + 5, y}, small);
    }
    canvas_.text(scale.label, {right + 34, bar.top + bar.height / 2}, {.anchor = 0.5, .upright = false});
  }

  void draw_legend() {
    constexpr double key_width = 16;
    const double left = corner_.x + 40;
    Vec2 at{left, bottom() + 41};
    for (const Series& series : plot_.series) {
      if (series.label.empty()) continue;
      const double width = key_width + 14 + canvas_.text_width(series.label, small);
      if (at.x > left && at.x + width > corner_.x + panel_width(plot_)) at = {left, at.y + 11};
      const Path key = series.mark == Mark::dots   ? Path{{at.x + key_width / 2, at.y}}
                       : series.mark == Mark::area ? outline({at.x + 3, at.y - 4, key_width - 3, 8})
                                                   : Path{at, {at.x + key_width, at.y}};
      draw_path(series, key);
      canvas_.text(series.label, {at.x + key_width + 4, at.y}, small);
      at.x += width;
    }
  }

  Canvas& canvas_;
  const Plot& plot_;
  Vec2 corner_;
  Box box_;
};

}  // namespace

void Plot::show(const Raster& raster, const Axis& scale) {
  colour_bar = scale;
  image = [raster, scale](Vec2 point) { return colour_scale(scale.position_of(raster.at(point))); };
}

void Plot::add_curve(const std::string& label, const std::vector<double>& xs, const std::vector<double>& ys,
                     Dash dash) {
  Path path;
  for (std::size_t i = 0; i < xs.size(); ++i) path.push_back({xs[i], ys[i]});
  const bool single = path.size() == 1;
  series.push_back({label,
                    {path},
                    {series_colour(series.size()), single ? 3 : 1.5, dash},
                    single ? Mark::dots : Mark::line});
}

void Plot::add_thresholds(const std::string& label, const std::vector<double>& ys) {
  Series& lines = series.emplace_back(Series{label, {}, {grey, 1, Dash::dashed}});
  for (const double value : ys) lines.paths.push_back({{x.start, value}, {x.end, value}});
}

Box axes_box(const Plot& plot) {
  const double added_width = panel_width(plot) - panel_size.x;
  const Box room{50, 38, (plot.image ? 284.0 : 330.0) + added_width, 284};
  if (!plot.equal_scales) return room;
  const double aspect =
      std::clamp(std::abs((plot.x.end - plot.x.start) / (plot.y.end - plot.y.start)), 1e-3, 1e3);
  const double width = std::min(room.width, room.height * aspect);
  return {room.left + (room.width - width) / 2, room.top, width, width / aspect};
}

Vec2 figure_size(const Figure& figure) {
  const int rows = row_count(figure);
  double tallest = 0;
  for (const Plot& plot : figure.plots) tallest = std::max(tallest, axes_box(plot).height);
  return {figure.columns * panel_size.x, rows * (panel_size.y - axes_box({}).height + tallest)};
}

std::string render_figure(const Figure& figure, const std::string& format) {
  const Vec2 size = figure_size(figure);
  const int rows = row_count(figure);
  Canvas canvas(format, size.x, size.y);
  int cell = 0;
  for (const Plot& plot : figure.plots) {
    const int row = cell / figure.columns;
    Panel(canvas, plot, {cell % figure.columns * panel_size.x, row * size.y / rows}).draw();
    cell += plot.columns;
  }
  return canvas.finish();
}

}  // namespace dsfs::app
