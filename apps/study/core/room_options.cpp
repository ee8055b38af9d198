#include "apps/study/core/option_kinds.hpp"

namespace dsfs::app {
namespace {

void read_room(Study& study, const Value& value) {
  Room room{.seat_m = study.scene.room.value_or(Room{}).seat_m};
  if (!value.text.empty()) {
    const std::string text = replace_all(lower(value.text), "×", "x");
    const std::string size = text.substr(0, text.find(','));
    const std::string what = "--room " + quote(value.text);
    const auto count = std::count(text.begin(), text.end(), ',');
    if (count != 1 && count != 6)
      value.reject(
          "is neither XxYxZ,T60 nor VOLUME,T60, where T60 is one value or six for the octaves from 250 Hz to "
          "8 kHz");
    const auto t60_s =
        read_numbers(text.substr(size.size() + 1), ',', {1, 6}, what + ", T60", "T60", limits::room);
    for (std::size_t i = 0; i < room.t60_s.size(); ++i) room.t60_s[i] = t60_s[i % t60_s.size()];
    if (size.find('x') == std::string::npos) {
      room.volume_m3 = read_number(size, what, limits::room);
    } else {
      const auto sides_m = read_numbers(size, 'x', {3, 3}, what, "6x5x3", limits::size_m);
      room.size_m = Vec3{sides_m[0], sides_m[1], sides_m[2]};
    }
  }
  study.scene.room = room.seat_m || !value.text.empty() ? std::optional(room) : std::nullopt;
}

void read_room_seat(Study& study, const Value& value) {
  Room room = study.scene.room.value_or(Room{});
  room.seat_m = value.text.empty() ? std::nullopt : std::optional(value.point_m(3));
  study.scene.room = room.seat_m || room.t60_s[0] > 0 ? std::optional(room) : std::nullopt;
}

}  // namespace

OptionRows room_rows() {
  return as_group(
      "Room",
      {OptionRow{about("--room", "XxYxZ,T60|VOLUME,T60", "", "",
                       "A box (m) with its reflections, or only the diffuse field of a volume (m³). "
                       "T60 (s) is one value, or six for 250 Hz to 8 kHz"),
                 read_room,
                 [](const Study& study) {
                   return study.scene.room && study.scene.room->t60_s[0] > 0 ? to_text(*study.scene.room)
                                                                             : "";
                 }}
           .common(),
       {about("--room-seat", "X,Y,Z", "m", "",
              "The central seat, from the floor's rear right corner; by default the middle, 1.2 m up"),
        read_room_seat, [](const Study& study) { return show(study.scene.room.value_or(Room{}).seat_m); }},
       number_row(about("--critical-distance", "R", "m", "",
                        "A diffuse field that equals the direct sound at this distance"),
                  DSFS_FIELD(scene.critical_distance_m), limits::room)});
}

}  // namespace dsfs::app
