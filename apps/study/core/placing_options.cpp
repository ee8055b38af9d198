#include "apps/study/core/option_kinds.hpp"

namespace dsfs::app {
namespace {

bool give_lift(const Study& scope, Loudspeaker& one, const Surroundings& /*around*/) {
  one.position_m.z += scope.placement.raise_m;
  return true;
}

}  // namespace

OptionRows placing_rows() {
  const std::string without_positions = "where no loudspeakers and no corners are given";
  return as_group(
      placing_group,
      {plain_row(about("--center", "X,Y,Z", "m", "0,0,0", "The central seat, in the file's own coordinates"),
                 DSFS_FIELD(placement.center_m), parse_point)
           .idle(without_positions),
       choice_row<FrontAxis>(about("--front", "", "", "x", "The file's forward axis"),
                             DSFS_FIELD(placement.front), {{"x", FrontAxis::x}, {"y", FrontAxis::y}})
           .idle("where the layout file states other axes, or " + without_positions),
       number_row(about("--radius", "R", "m", "", "The distance, for files with directions only"),
                  DSFS_FIELD(placement.radius_m), limits::size_m)
           .replacing("--scale")
           .idle(without_loudspeakers),
       OptionRow{about("--clockwise", "", "", "", "The file's azimuths grow to the right"),
                 [](Study& study, const Value& value) {
                   study.placement.clockwise = !value.text.empty() && value.flag();
                 },
                 [](const Study& study) { return study.placement.clockwise ? "true" : ""; }}
           .idle(without_loudspeakers),
       number_row(about("--scale", "S", "m", "", "The length of each of the file's units"),
                  DSFS_FIELD(placement.metres_per_unit), limits::scale)
           .replacing("--radius")
           .idle(without_positions),
       number_row(about("--lean", "A", "degrees", "0",
                        "Tips the layout forwards about the central seat, as in a tilted dome"),
                  DSFS_FIELD(placement.lean_deg), {-90, 90})
           .idle(without_loudspeakers),
       number_row(about("--raise", "H", "m", "0", "Lifts every loudspeaker"), DSFS_FIELD(placement.raise_m),
                  limits::coordinate_m)
           .confinable({PerLoudspeaker::Aspect::position, give_lift})});
}

}  // namespace dsfs::app
