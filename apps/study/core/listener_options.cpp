#include "apps/study/core/option_kinds.hpp"

namespace dsfs::app {
namespace {

void read_bands(Study& study, const Value& value) {
  const auto bands = value.numbers({2, 2}, {limits::lowest_band_hz, limits::highest_band_hz});
  if (bands[0] >= bands[1]) value.reject("must rise from the first value to the second");
  study.listener.low_hz = bands[0];
  study.listener.high_hz = bands[1];
}

Vec2 parse_face(const Value& value) {
  const auto point = value.numbers({2, 2}, limits::coordinate_m);
  return {point[0], point[1]};
}

}  // namespace

OptionRows listener_rows() {
  return as_group(
      "Listener",
      {word_or_file(about("--hrtf", "kemar|sphere|FILE", "", "kemar",
                          "The head: MIT KEMAR, a rigid sphere or a SOFA file"),
                    DSFS_FIELD(head),
                    [](const std::string& name) { return name != "kemar" && name != "sphere"; })
           .common(),
       number_row(about("--yaw", "A", "degrees", "",
                        "The direction faced, to the left, in place of the worst of 12"),
                  DSFS_FIELD(listener.yaw_deg), {-360, 360}),
       number_row(about("--turn", "A", "degrees", "",
                        "Judges the direction faced, this far to both sides, and steps between"),
                  DSFS_FIELD(listener.turn_deg), {0, 180})
           .common(),
       plain_row(about("--face", "X,Y", "m", "",
                       "Everyone faces this point; --yaw adds to that, and --turn is 30 by default"),
                 DSFS_FIELD(listener.face_m), parse_face),
       number_row(about("--pitch", "A", "degrees", "0", "Positive looks up"), DSFS_FIELD(listener.pitch_deg),
                  {-180, 180}),
       number_row(about("--roll", "A", "degrees", "0", "Positive lowers the right ear"),
                  DSFS_FIELD(listener.roll_deg), {-180, 180}),
       {about("--bands", "LOW,HIGH", "Hz", "200,12800", "The range of the gammatone bands' centres"),
        read_bands,
        [](const Study& study) {
          return show(Vec2{study.listener.low_hz, study.listener.high_hz});
        }},
       choice_row<IldReference>(
           about("--reference", "", "", "2d", "The diffuse field in which the head's ILD counts as 0"),
           DSFS_FIELD(listener.reference),
           {{"2d", IldReference::horizontal}, {"3d", IldReference::spherical}, {"none", IldReference::none}}),
       number_row(about("--ic-jnd", "IC", "", "0.5", "The largest IC of a sweet seat"),
                  DSFS_FIELD(listener.ic_jnd), {0.001, 1}),
       number_row(about("--ild-jnd", "DB", "dB", "1", "The largest ILD of a sweet seat"),
                  DSFS_FIELD(listener.ild_jnd_db), {0.001, 100})});
}

}  // namespace dsfs::app
