#include "apps/study/core/option_kinds.hpp"

namespace dsfs::app {
namespace {

Extent parse_extent(const Value& value) {
  const auto edges = value.numbers({4, 4}, limits::coordinate_m);
  if (edges[1] - edges[0] < 1e-3 || edges[3] - edges[2] < 1e-3) value.reject("needs X0 < X1 and Y0 < Y1");
  return {{edges[0], edges[2]}, {edges[1], edges[3]}};
}

}  // namespace

OptionRows map_rows() {
  const std::string with_heights = "where the audience's corners have heights of their own";
  return as_group(
      "Map",
      {plain_row(about("--grid", "N", "", "101", "Points a side, edges included"),
                 DSFS_FIELD(map.grid_points),
                 [](const Value& value) {
                   return value.integer({2, limits::grid_points});
                 }),
       plain_row(about("--extent", "X0,X1,Y0,Y1", "m", "",
                       "The mapped rectangle; by default around layout and audience"),
                 DSFS_FIELD(map.extent), parse_extent),
       number_row(about("--height", "H", "m", "0", "The plane's offset from the central seat"),
                  DSFS_FIELD(map.height_m), limits::coordinate_m)
           .idle(with_heights),
       choice_row<Plane>(about("--plane", "", "", "xy", "The floor plan or a vertical cut"),
                         DSFS_FIELD(map.plane), {{"xy", Plane::xy}, {"xz", Plane::xz}, {"yz", Plane::yz}}),
       number_row(about("--tilt", "A", "degrees", "0", "Turns the plane about its first axis"),
                  DSFS_FIELD(map.tilt_deg), {-180, 180}),
       number_row(about("--rake", "A", "degrees", "0",
                        "Ears rise towards the back by this angle, through the central seat"),
                  DSFS_FIELD(map.rake_deg), limits::rake_deg)
           .idle(with_heights),
       word_or_file(about("--audience", "hull|circle:R|rect:XxY|polygon:X,Y;X,Y;X,Y|FILE", "m", "hull",
                          "The seats that count"),
                    DSFS_FIELD(audience), names_audience_file)
           .common(),
       plain_row(about("--block", "NAME", "", "", "Maps only this block of the audience"), DSFS_FIELD(block),
                 [](const Value& value) { return value.text; })});
}

}  // namespace dsfs::app
