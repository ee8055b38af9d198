#include "apps/study/core/option_kinds.hpp"

namespace dsfs::app {

OptionRows placing_rows() {
  return as_group(
      placing_group,
      {plain_row(about("--center", "X,Y,Z", "m", "0,0,0", "The central seat, in the file's own coordinates"),
                 DSFS_FIELD(placement.center_m), parse_point),
       choice_row<FrontAxis>(about("--front", "", "", "x", "The file's forward axis"),
                             DSFS_FIELD(placement.front), {{"x", FrontAxis::x}, {"y", FrontAxis::y}}),
       number_row(about("--radius", "R", "m", "", "The distance, for files with directions only"),
                  DSFS_FIELD(placement.radius_m), limits::size_m),
       {about("--clockwise", "", "", "", "The file's azimuths grow to the right"),
        [](Study& study, const Value& value) {
          study.placement.clockwise = !value.text.empty() && value.flag();
        },
        [](const Study& study) { return study.placement.clockwise ? "true" : ""; }},
       number_row(about("--scale", "S", "m", "", "The length of each of the file's units"),
                  DSFS_FIELD(placement.metres_per_unit), limits::scale),
       number_row(about("--lean", "A", "degrees", "0",
                        "Tips the layout forwards about the central seat, as in a tilted dome"),
                  DSFS_FIELD(placement.lean_deg), {-90, 90}),
       number_row(about("--raise", "H", "m", "0", "Lifts every loudspeaker"), DSFS_FIELD(placement.raise_m),
                  limits::coordinate_m)});
}

}  // namespace dsfs::app
