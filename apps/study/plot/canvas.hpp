#pragma once

#include <functional>
#include <memory>
#include <string>
#include <vector>

#include "apps/study/plot/colour.hpp"
#include "dsfs/geometry.hpp"

namespace dsfs::app {

/// In points, from the page's top left corner.
struct Box {
  double left;
  double top;
  double width;
  double height;
};

using Path = std::vector<Vec2>;

enum class Dash { solid, dashed, dotted };

struct Pen {
  Colour colour = ink;
  double width = 1;
  Dash dash = Dash::solid;
  double opacity = 1;  ///< Of an area.
};

struct TextStyle {
  double size = 9;
  double anchor = 0;    ///< 0 starts at the position, 0.5 is centred on it and 1 ends there.
  bool upright = true;  ///< Else it reads upwards.
  bool bold = false;
  Colour colour = ink;
};

/// One drawing as PNG, SVG or PDF. Text is drawn as glyphs, so nothing in it is ever markup.
class Canvas {
 public:
  Canvas(const std::string& format, double width, double height);
  Canvas(const Canvas&) = delete;
  Canvas& operator=(const Canvas&) = delete;
  ~Canvas();

  void stroke(const Path& path, const Pen& pen);
  void fill(const Path& path, Colour colour, double opacity = 1);
  void dot(Vec2 centre, double radius, Colour colour, bool outlined);
  /// Centred vertically on the position.
  void text(const std::string& text, Vec2 position, const TextStyle& style);
  [[nodiscard]] double text_width(const std::string& text, const TextStyle& style);
  /// Fills the box with colours, by position on the page.
  void image(Box box, const std::function<Colour(Vec2)>& colour_at);
  void clipped(Box box, const std::function<void()>& draw);

  /// The file's bytes.
  std::string finish();

 private:
  struct State;
  std::unique_ptr<State> state_;
};

Path outline(Box box);

}  // namespace dsfs::app
