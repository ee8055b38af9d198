#include <fmt/format.h>

#include "apps/study/core/option_kinds.hpp"
#include "libdsfs/room/materials.hpp"
#include "libdsfs/room/shapes.hpp"

namespace dsfs::app {
namespace {

OctaveValues read_octaves(const std::string& text, const std::string& what, Range range) {
  const auto count = std::count(text.begin(), text.end(), ',') + 1;
  if (count != 1 && count != 6)
    throw InputError(fmt::format("{}: {} is neither one value nor six, for the octaves from 250 Hz to 8 kHz",
                                 what, quote(text)));
  const auto given = read_numbers(text, ',', {1, 6}, what, "A", range);
  OctaveValues values{};
  for (std::size_t i = 0; i < values.size(); ++i) values[i] = given[i % given.size()];
  return values;
}

void read_size(Room& room, const Value& value) {
  const std::string text = replace_all(lower(value.text), "×", "x");
  const std::string size = text.substr(0, text.find(','));
  const std::string what = "--room " + quote(value.text);
  const auto count = std::count(text.begin(), text.end(), ',');
  if ((count > 1 && count != 6) || size.find_first_of("0123456789") == std::string::npos)
    value.reject(
        "is neither XxYxZ,T60 nor VOLUME,T60, where T60 is one value or six for the octaves from 250 Hz to 8 "
        "kHz, nor plan:X,Y;X,Y;X,Y, dome:R or a .obj file");
  if (count > 0) room.t60_s = read_octaves(text.substr(size.size() + 1), what + ", T60", limits::room);
  if (size.find('x') == std::string::npos) {
    room.volume_m3 = read_number(size, what, limits::room);
    return;
  }
  const auto sides_m = read_numbers(size, 'x', {3, 3}, what, "6x5x3", limits::size_m);
  room.size_m = Vec3{sides_m[0], sides_m[1], sides_m[2]};
}

void read_shape(Room& room, const Value& value) {
  room.size_m.reset();
  room.plan_m.clear();
  room.model.file.clear();
  room.volume_m3 = room.dome_radius_m = 0;
  const std::string text = lower(value.text);
  const std::string rest = text.substr(text.find(':') + 1);
  std::error_code error;
  if (text.empty()) {
    room = {.seat_m = room.seat_m};
  } else if (text.starts_with("plan:")) {
    for (const std::string& corner : split(rest, ';')) {
      const auto xy = read_numbers(
          corner, ',', {2, 2}, fmt::format("--room, corner {}", room.plan_m.size() + 1), "X,Y", {-1e7, 1e7});
      room.plan_m.push_back({xy[0], xy[1]});
    }
    if (room.plan_m.size() > 3 && show(room.plan_m.front()) == show(room.plan_m.back()))
      room.plan_m.pop_back();
  } else if (text.starts_with("dome:")) {
    room.dome_radius_m = read_number(rest, "--room " + quote(value.text), limits::size_m);
  } else if (text.ends_with(".obj") || (text.find_first_not_of("0123456789x., ") != std::string::npos &&
                                        std::filesystem::is_regular_file(value.text, error))) {
    room.model.file = value.text;
  } else {
    read_size(room, value);
  }
}

/// "left=curtain;floor=0.8". A name without a value loses its material.
void read_surfaces(Room& room, const Value& value) {
  if (value.text.empty()) return room.surfaces.clear();
  for (const std::string& entry : split(value.text, ';')) {
    if (trim(entry).empty()) continue;
    const std::size_t equals = entry.rfind('=');
    if (equals == std::string::npos) value.reject("is not NAME=VALUE, as in floor=carpet or rear=0.6");
    const std::string name(trim(std::string_view(entry).substr(0, equals)));
    const std::string text(trim(std::string_view(entry).substr(equals + 1)));
    room.surfaces.erase(name);
    if (text.empty()) continue;
    room.surfaces[name] = text.find_first_of("0123456789") == std::string::npos
                              ? material_named(text)
                              : Material{read_octaves(text, "--surface " + quote(name), {0, 1})};
  }
}

std::string show_surfaces(const Room& room) {
  std::vector<std::string> entries;
  for (const auto& [name, material] : room.surfaces) entries.push_back(name + "=" + to_text(material));
  return join(entries, ";");
}

/// A box and a volume hold their T60 in their own text.
bool shows_t60(const Room& room) { return room.size_m || room.volume_m3 > 0; }

std::optional<double> number_if_given(const Value& value, Range range) {
  return value.text.empty() ? std::nullopt : std::optional(value.number(range));
}

/// These options come in any order, so each keeps what the others have said. A room of which nothing is said
/// goes.
OptionRow room_row(Option option, void (*read)(Room&, const Value&), std::string (*write)(const Room&)) {
  return {std::move(option),
          [=](Study& study, const Value& value) {
            Room room = study.scene.room.value_or(Room{});
            read(room, value);
            const RoomModel& model = room.model;
            const bool is_blank = !has_walls(room) && room.volume_m3 == 0 && room.t60_s[0] == 0 &&
                                  !room.seat_m && room.height_m == 0 && !room.floor_m && room.lean_deg == 0 &&
                                  room.surfaces.empty() && !model.up && !model.metres_per_unit &&
                                  model.front == FrontAxis::x;
            study.scene.room = is_blank ? std::nullopt : std::optional(room);
          },
          [=](const Study& study) { return write(study.scene.room.value_or(Room{})); }};
}

OptionRow shape_row() {
  OptionRow row = room_row(about("--room", "XxYxZ[,T60]|plan:X,Y;X,Y;X,Y|dome:R|FILE.obj|VOLUME,T60", "", "",
                                 "A box (m: length, width, height), a floor plan, a dome, a model, or only "
                                 "the diffuse field of a volume (m³)"),
                           read_shape, [](const Room& room) { return to_text(room); });
  row.with_file = [](Study& study, const UsePath& use) {
    if (study.scene.room && !study.scene.room->model.file.empty()) use(study.scene.room->model.file);
  };
  return std::move(row).common().replacing("--critical-distance");
}

OptionRow seat_row() {
  OptionRow row = room_row(
      about("--room-seat", "X,Y,Z|center", "m", "",
            "The central seat from a box's rear right corner on the floor (by default the middle, 1.2 m up), "
            "or in a model; center takes --center"),
      [](Room& room, const Value& value) {
        room.seat_m = value.text.empty() ? std::nullopt
                                         : std::optional(value.text == "center" ? Vec3{} : value.point_m(3));
      },
      [](const Room& room) { return show(room.seat_m); });
  row.write = [numbers = row.write](const Study& study) {
    return seat_follows_center(study) ? "center" : numbers(study);
  };
  return row;
}

/// x is the field's default, so only the typed option tells it from "that of the layout file".
OptionRow model_front_row() {
  OptionRow row = room_row(
      about("--room-front", "x|y", "", "", "The upright model's forward axis; by default the layout file's"),
      [](Room& room, const Value& value) {
        room.model.front =
            value.among<FrontAxis>({{"", FrontAxis::x}, {"x", FrontAxis::x}, {"y", FrontAxis::y}});
      },
      nullptr);
  row.write = [](const Study& study) {
    if (study.scene.room && study.scene.room->model.front == FrontAxis::y) return "y";
    return study.typed.contains("--room-front") ? "x" : "";
  };
  return std::move(row).idle("without a model, as in `room: hall.obj`");
}

OptionRow surface_row() {
  OptionRow row = room_row(about("--surface", "NAME=VALUE", "", "",
                                 "A surface such as floor, ceiling, walls, left or wall2, and its material "
                                 "or absorption (one value or six)"),
                           read_surfaces, show_surfaces);
  row.option.repeated = true;
  return std::move(row).common();
}

}  // namespace

std::string to_text(const OctaveValues& values) {
  const bool even = std::count(values.begin(), values.end(), values[0]) == std::ssize(values);
  return exact_numbers(std::span(values).first(even ? 1 : values.size()), ",");
}

std::string to_text(const Material& material) {
  const auto is_it = [&](const Material& known) {
    return known.name == material.name && known.absorption == material.absorption;
  };
  return std::any_of(known_materials().begin(), known_materials().end(), is_it)
             ? material.name
             : to_text(material.absorption);
}

std::string to_text(const Room& room) {
  if (!room.model.file.empty()) return room.model.file;
  if (room.dome_radius_m != 0) return "dome:" + show(room.dome_radius_m);
  std::vector<std::string> corners;
  for (const Vec2& corner : room.plan_m) corners.push_back(show(corner));
  if (!shows_t60(room)) return corners.empty() ? "" : "plan:" + join(corners, ";");
  return (room.size_m ? replace_all(show(*room.size_m), ",", "x") : fmt::format("{}", room.volume_m3)) +
         (room.t60_s[0] > 0 ? "," + to_text(room.t60_s) : "");
}

bool seat_follows_center(const Study& study) {
  const auto typed = study.typed.find("--room-seat");
  if (typed == study.typed.end() || typed->second != std::vector<std::string>{"center"}) return false;
  // A program may have set the seat's field since.
  return study.scene.room && study.scene.room->seat_m && norm(*study.scene.room->seat_m) == 0;
}

OptionRows room_rows() {
  using Up = RoomModel::Up;
  return as_group(
      room_group,
      {shape_row(),
       room_row(
           about("--t60", "T", "s", "", "The reverberation time: one value, or six for 250 Hz to 8 kHz"),
           [](Room& room, const Value& value) {
             room.t60_s =
                 value.text.empty() ? OctaveValues{} : read_octaves(value.text, "--t60", limits::room);
           },
           [](const Room& room) { return shows_t60(room) || room.t60_s[0] == 0 ? "" : to_text(room.t60_s); }),
       surface_row(), seat_row(),
       room_row(
           about("--room-height", "H", "m", "", "Of a plan's walls, or of a round wall under a dome"),
           [](Room& room, const Value& value) {
             room.height_m = number_if_given(value, {0, limits::size_m.high}).value_or(0);
           },
           [](const Room& room) { return room.height_m == 0 ? "" : show(room.height_m); }),
       room_row(
           about("--floor", "Z", "m", "",
                 "The floor of a plan or a dome; by default 1.2 m below the central seat"),
           [](Room& room, const Value& value) {
             room.floor_m = number_if_given(value, limits::coordinate_m);
           },
           [](const Room& room) { return show(room.floor_m); }),
       room_row(
           about("--room-lean", "A", "degrees", "", "Tips a dome's shell forwards about its centre"),
           [](Room& room, const Value& value) {
             room.lean_deg = number_if_given(value, dome_lean_deg).value_or(0);
           },
           [](const Room& room) { return room.lean_deg == 0 ? "" : show(room.lean_deg); }),
       room_row(
           about("--room-up", "y|z", "", "", "The model's upward axis; by default z"),
           [](Room& room, const Value& value) {
             room.model.up = value.text.empty()
                                 ? std::nullopt
                                 : std::optional(value.among<Up>({{"y", Up::y}, {"z", Up::z}}));
           },
           [](const Room& room) {
             return std::string(!room.model.up ? "" : room.model.up == Up::y ? "y" : "z");
           }),
       model_front_row(),
       room_row(
           about("--room-scale", "S", "m", "", "The length of each of the model's units"),
           [](Room& room, const Value& value) {
             room.model.metres_per_unit = number_if_given(value, limits::scale);
           },
           [](const Room& room) { return show(room.model.metres_per_unit); }),
       number_row(about("--critical-distance", "R", "m", "",
                        "A diffuse field that equals the direct sound at this distance"),
                  DSFS_FIELD(scene.critical_distance_m), limits::room)
           .replacing("--room")});
}

}  // namespace dsfs::app
