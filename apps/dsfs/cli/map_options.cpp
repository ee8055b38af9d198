#include <fmt/core.h>

#include "apps/dsfs/cli/options.hpp"
#include "libdsfs/io/files.hpp"
#include "libdsfs/io/text.hpp"
#include "libdsfs/layout/audience.hpp"
#include "libdsfs/limits.hpp"
#include "libdsfs/math/polygon.hpp"
#include "libdsfs/warnings.hpp"

namespace dsfs::app {
namespace {

Polygon audience_outline(const Arguments& arguments, Warnings& warnings) {
  const std::string text = arguments.text("--audience");
  const std::string what = "--audience " + quote(text);
  const std::string value = text.substr(text.find(':') + 1);
  if (text == "hull") return {};
  if (text.starts_with("circle:")) return circle_polygon(read_number(value, what, limits::size_m));
  if (text.starts_with("rect:")) {
    const auto size = read_numbers(value, 'x', {2, 2}, what, "8x6", limits::size_m);
    const double x = size[0] / 2;
    const double y = size[1] / 2;
    return {{x, y}, {-x, y}, {-x, -y}, {x, -y}};
  }
  std::error_code error;
  if (!std::filesystem::exists(text, error))
    arguments.reject("--audience", "is not hull, circle:R, rect:XxY or a file");
  const bool floor_plan = arguments.choice<Plane>("--plane") == Plane::xy;
  Warnings found;
  Polygon outline = parse_audience(read_small_file(text), text,
                                   floor_plan ? layout_settings(arguments) : LayoutSettings{}, found);
  if (!polygon_contains(outline, {})) {
    found.push_back(
        {"audience_off_centre",
         fmt::format("{} does not hold the central seat, so all radii are 0. Its corners are read in "
                     "the layout file's coordinates, before --center and --front",
                     printable(text))});
  }
  merge_warnings(warnings, found);
  return outline;
}

}  // namespace

Options map_options() {
  return in_group(
      "Map", {{"--grid", "N", "Points a side, edges included", "101"},
              {"--extent", "X0,X1,Y0,Y1", "The mapped rectangle (m); by default around layout and audience"},
              {"--height", "H", "The plane's offset from the central seat (m)", "0"},
              {"--plane", "xy|xz|yz", "The floor plan or a vertical cut", "xy"},
              {"--tilt", "A", "Turns the plane about its first axis (degrees)", "0"},
              {"--audience", "hull|circle:R|rect:XxY|FILE", "The seats that count", "hull"}});
}

MapSettings map_settings(const Arguments& arguments, Warnings& warnings) {
  MapSettings settings{.grid_points = arguments.integer("--grid", {2, limits::grid_points}),
                       .plane = arguments.choice<Plane>("--plane"),
                       .height_m = arguments.number("--height", limits::coordinate_m),
                       .tilt_deg = arguments.number("--tilt", {-180, 180}),
                       .audience_m = audience_outline(arguments, warnings)};
  if (arguments.given("--extent")) {
    const auto edges = arguments.numbers("--extent", 4, limits::coordinate_m);
    if (edges[1] - edges[0] < 1e-3 || edges[3] - edges[2] < 1e-3)
      arguments.reject("--extent", "needs X0 < X1 and Y0 < Y1");
    settings.extent = Extent{{edges[0], edges[2]}, {edges[1], edges[3]}};
  }
  return settings;
}

}  // namespace dsfs::app
