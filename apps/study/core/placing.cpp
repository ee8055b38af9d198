#include "apps/study/core/placing.hpp"

#include <fmt/format.h>

#include "apps/study/core/option_row.hpp"
#include "libdsfs/formats/audience.hpp"
#include "libdsfs/formats/formats.hpp"
#include "libdsfs/io/files.hpp"
#include "libdsfs/io/text.hpp"
#include "libdsfs/layout/presets.hpp"
#include "libdsfs/room/faces.hpp"
#include "libdsfs/warnings.hpp"

namespace dsfs::app {
namespace {

FileFrame frame_of(const Study& study) {
  FileFrame frame;
  std::error_code error;
  if (!study.loudspeakers && !is_preset(study.layout) && std::filesystem::exists(study.layout, error))
    parse_layout(read_small_file(study.layout), study.layout, frame);
  return frame;
}

std::string corners_as_table(const Study& study) {
  const std::string& text = study.audience;
  std::string value = text.substr(text.find(':') + 1);
  std::error_code error;
  if (names_audience_file(text)) {
    if (std::filesystem::exists(text, error)) return read_small_file(text);
    throw InputError(fmt::format(
        "--audience: {} is not hull, circle:R, rect:XxY, polygon:X,Y;X,Y;X,Y or a file", quote(text)));
  }
  if (text.starts_with("table:")) return value;
  std::string table = "x,y\n";
  for (const std::string& corner : split(value, ';'))
    table +=
        exact_numbers(read_numbers(corner, ',', {2, 2}, "--audience", "X,Y", limits::coordinate_m), ",") +
        "\n";
  return table;
}

void read_corners(const Study& study, MapSettings& settings, Warnings& warnings) {
  const std::string name = names_audience_file(study.audience) ? printable(study.audience) : "the audience";
  const bool floor_plan = study.map.plane == Plane::xy;
  Warnings found;
  std::vector<AudienceBlock> blocks =
      parse_audience(corners_as_table(study), name, floor_plan ? study.placement : LayoutSettings{}, found,
                     floor_plan ? frame_of(study) : FileFrame{});
  if (std::none_of(blocks.begin(), blocks.end(),
                   [](const AudienceBlock& one) { return polygon_contains(outline_of(one), {}); })) {
    found.push_back(
        {code_of(WarningCode::audience_off_centre),
         fmt::format("{} does not hold the central seat, so all radii are 0. "
                     "Its corners are read in the layout file's coordinates, before --center and --front",
                     name)});
  }
  merge_warnings(warnings, found);
  settings.audience_m = outline_of(blocks.front());
  if (blocks.front().name.empty() && !(blocks.front().has_heights && floor_plan && study.map.tilt_deg == 0))
    return;
  if (blocks.front().name.empty()) blocks.front().name = "audience";
  settings.blocks = std::move(blocks);
}

void keep_only(const std::string& name, std::vector<AudienceBlock>& blocks) {
  std::vector<std::string> names;
  names.reserve(blocks.size());
  for (const AudienceBlock& block : blocks) names.push_back(block.name);
  std::erase_if(blocks, [&](const AudienceBlock& block) { return block.name != name; });
  if (blocks.empty())
    throw InputError(fmt::format(
        "--block: the audience has no block {}. {}", quote(name),
        names.empty() ? "Blocks come from the column 'block' of its file" : "It has " + join(names)));
}

void place_model(Room& room, const Study& study, const Placement& placement, const FileFrame& frame) {
  if (!room.seat_m || seat_follows_center(study)) room.seat_m = study.placement.center_m;
  if (room.model.front == FrontAxis::y || study.typed.contains("--room-front")) return;
  const Vec3 y = placement.direction(frame.to_ours({0, 1, 0}));
  const Vec3 x = placement.direction(frame.to_ours({1, 0, 0}));
  if (y.x == 1 && x.y == -1)
    room.model.front = FrontAxis::y;
  else if (x.x != 1 || y.y != 1)
    throw InputError(
        "--room: the layout file's axes cannot be those of a model; give the model's own with --room-front, "
        "--room-up and --room-seat");
}

}  // namespace

std::optional<Room> room_of(const Study& study) {
  if (!study.scene.room) return std::nullopt;
  Room room = *study.scene.room;
  if (study.map.rake_deg != 0) room.rake_deg = study.map.rake_deg;
  if (room.plan_m.empty() && !room.floor_m && room.model.file.empty() && !seat_follows_center(study))
    return room;
  LayoutSettings settings = study.placement;
  settings.clockwise = false;
  const FileFrame frame = frame_of(study);
  const Placement placement(frame, settings);
  for (Vec2& corner : room.plan_m) {
    const Vec3 placed = placement.position_m(frame.to_ours({corner.x, corner.y, 0}));
    corner = {placed.x, placed.y};
  }
  if (room.floor_m) room.floor_m = placement.position_m({0, 0, *room.floor_m}).z;
  if (!room.model.file.empty()) place_model(room, study, placement, frame);
  if (room.size_m && seat_follows_center(study)) {
    // The box lies along the file's axes, some of which may point to the rear or the right.
    const Vec3 into = placement.direction(frame.to_ours({1, 1, 1}));
    Vec3 seat_m = Vec3{} - placement.position_m({});
    for (const auto axis : vec3_axes) seat_m.*axis += into.*axis < 0 ? (*room.size_m).*axis : 0;
    room.seat_m = seat_m;
  }
  return room;
}

MapSettings map_settings_of(const Study& study, Warnings& warnings) {
  MapSettings settings = study.map;
  const std::string& text = study.audience;
  const std::string what = "--audience " + quote(text);
  const std::string value = text.substr(text.find(':') + 1);
  if (text != "hull") settings.blocks.clear();
  if (text.starts_with("circle:")) {
    settings.audience_m = circle_polygon(read_number(value, what, limits::size_m));
  } else if (text.starts_with("rect:")) {
    const auto size = read_numbers(value, 'x', {2, 2}, what, "8x6", limits::size_m);
    const double x = size[0] / 2;
    const double y = size[1] / 2;
    settings.audience_m = {{x, y}, {-x, y}, {-x, -y}, {x, -y}};
  } else if (text != "hull") {
    read_corners(study, settings, warnings);
  }
  if (!study.block.empty()) keep_only(study.block, settings.blocks);
  return settings;
}

}  // namespace dsfs::app
