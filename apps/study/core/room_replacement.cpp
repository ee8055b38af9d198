#include "apps/study/core/room_replacement.hpp"

#include <fmt/format.h>

#include <set>

#include "apps/study/core/option_row.hpp"
#include "libdsfs/io/files.hpp"
#include "libdsfs/io/text.hpp"
#include "libdsfs/room/obj_format.hpp"
#include "libdsfs/room/shapes.hpp"
#include "libdsfs/warnings.hpp"

namespace dsfs::app {
namespace {

using OptionTexts = std::map<std::string, std::string>;

bool has_floor_height(RoomKind kind) { return kind == RoomKind::plan || kind == RoomKind::dome; }

/// A box's seat counts from its corner along our axes, so a model's seat means nothing in it, and another
/// box's seat only if it lies inside.
bool keeps_seat(const Study& study, const Room& next) {
  if (room_kind_of(next) == RoomKind::model) return true;
  if (!next.size_m) return false;
  if (seat_follows_center(study)) return true;
  if (!study.scene.room.value().size_m) return false;
  const Vec3 seat_m = study.scene.room.value().seat_m.value_or(Vec3{});
  return std::all_of(vec3_axes.begin(), vec3_axes.end(),
                     [&](auto axis) { return seat_m.*axis > 0 && seat_m.*axis < (*next.size_m).*axis; });
}

/// The study's options that the next room cannot take.
std::vector<std::string> unfit_options(const Study& study, const Room& next) {
  const RoomKind kind = room_kind_of(next);
  std::vector<std::string> unfit;
  if (!keeps_seat(study, next)) unfit.emplace_back("--room-seat");
  if (!has_floor_height(kind)) unfit.insert(unfit.end(), {"--room-height", "--floor"});
  if (kind != RoomKind::dome) unfit.emplace_back("--room-lean");
  if (kind != RoomKind::model) unfit.insert(unfit.end(), {"--room-up", "--room-front", "--room-scale"});
  std::erase_if(unfit, [&](const std::string& name) { return !option_row_named(name).is_given(study); });
  return unfit;
}

/// The names of the room's surfaces, in lower case. Throws an InputError for a room that cannot be built.
std::set<std::string> surface_names_of(const Room& room) {
  std::set<std::string> names;
  if (!has_walls(room)) return names;
  Faces faces;
  if (room_kind_of(room) == RoomKind::model) {
    names = {"floor", "ceiling", "walls"};
    faces = parse_obj(read_whole_file(room.model.file, limits::model_file_bytes, "a room's model"),
                      printable(room.model.file));
  } else {
    validate_shape(room);
    faces = faces_of_shape(room);
  }
  for (const std::vector<std::string>& of_surface : faces.names) {
    for (const std::string& name : of_surface) names.insert(lower(name));
  }
  return names;
}

/// Keeps the materials of the surfaces that the next room has too, and says what became of the others.
std::vector<std::string> carry_over_surfaces(std::map<std::string, Material>& surfaces, const Room& next) {
  if (surfaces.empty()) return {};
  std::set<std::string> known;
  try {
    known = surface_names_of(next);
  } catch (const InputError&) {
    return {};  // The task reports that, once all of the room's options are set.
  }
  std::vector<std::string> changes;
  std::vector<std::string> lost;
  for (const auto& [name, material] : std::map(surfaces)) {
    if (known.contains(lower(name))) continue;
    surfaces.erase(name);
    // A dome is its room's ceiling.
    if (lower(name) == "dome" && known.contains("ceiling") && !surfaces.contains("ceiling")) {
      surfaces["ceiling"] = material;
      changes.emplace_back("its ceiling takes the dome's material");
    } else {
      lost.push_back(quote(name));
    }
  }
  if (!lost.empty()) changes.push_back(fmt::format("it has no surface {}", join(lost, " or ")));
  return changes;
}

/// What the next room takes over although it may mean something else there.
std::vector<std::string> doubtful_takeovers(const Study& study, const Room& next,
                                            const OptionTexts& new_options) {
  std::vector<std::string> taken;
  const Room present = study.scene.room.value_or(Room{});
  if (room_kind_of(present) != room_kind_of(next)) {
    for (const char* name : {"--room-seat", "--room-height"}) {
      if (option_row_named(name).is_given(study) && !new_options.contains(name)) taken.emplace_back(name);
    }
  }
  const auto is_numbered_wall = [](const auto& surface) {
    return lower(surface.first).starts_with("wall") && lower(surface.first) != "walls";
  };
  const bool is_other_plan = !next.plan_m.empty() && to_text(next) != to_text(present);
  if (is_other_plan && std::any_of(present.surfaces.begin(), present.surfaces.end(), is_numbered_wall))
    taken.emplace_back("materials by the walls' numbers, which count from its first corner");
  return taken;
}

/// The shape that the new options give, as far as that decides which surfaces it has.
Room next_room(const Room& present, const OptionTexts& new_options) {
  Study blank;
  set_option(blank, "--room", new_options.at("--room"));
  if (has_floor_height(room_kind_of(blank.scene.room.value()))) {
    blank.scene.room->height_m = present.height_m;
    if (new_options.contains("--room-height"))
      set_option(blank, "--room-height", new_options.at("--room-height"));
  }
  // A dome that leans has walls, even without a height.
  if (room_kind_of(blank.scene.room.value()) == RoomKind::dome) {
    blank.scene.room->lean_deg = present.lean_deg;
    if (new_options.contains("--room-lean")) set_option(blank, "--room-lean", new_options.at("--room-lean"));
  }
  return blank.scene.room.value();
}

Warnings remove_room(Study& study) {
  for (const OptionRow& row : option_rows()) {
    if (row.option.group == room_group) set_option(study, row.option.name, "");
  }
  return {{code_of(WarningCode::option_ignored),
           "--critical-distance replaces the venue's room with its materials. Loudspeakers without a pattern "
           "of their own are then omnidirectional, and no longer typical; see --directivity"}};
}

}  // namespace

Warnings make_way_for_room(Study& study, const OptionTexts& new_options) {
  const auto brings = [&](const std::string& name) {
    return new_options.contains(name) && !new_options.at(name).empty();
  };
  if (!study.scene.room || room_kind_of(*study.scene.room) == RoomKind::none) return {};
  if (!brings("--room")) return brings("--critical-distance") ? remove_room(study) : Warnings{};

  const Room next = next_room(*study.scene.room, new_options);
  std::vector<std::string> changes = carry_over_surfaces(study.scene.room->surfaces, next);
  std::vector<std::string> unfit = unfit_options(study, next);
  std::erase_if(unfit, brings);
  for (const std::string& name : unfit) set_option(study, name, "");
  if (!unfit.empty())
    changes.insert(changes.begin(), "it has no use for the old one's " + join(unfit, " or "));
  const std::vector<std::string> taken = doubtful_takeovers(study, next, new_options);
  if (!taken.empty()) changes.push_back("it takes over the old one's " + join(taken, " and "));
  if (changes.empty()) return {};
  return {{code_of(WarningCode::option_ignored), "--room replaces the venue's room: " + join(changes, "; ")}};
}

Warnings warn_of_second_t60(const Study& study) {
  if (!study.scene.room) return {};
  const OctaveValues& kept_s = study.scene.room->t60_s;
  for (const char* name : {"--room", "--t60"}) {
    if (!study.typed.contains(name)) return {};
    Study alone;
    set_option(alone, name, study.typed.at(name).back());
    const OctaveValues own_s = alone.scene.room.value_or(Room{}).t60_s;
    if (own_s == OctaveValues{} || own_s == kept_s) continue;
    return {{code_of(WarningCode::option_ignored),
             fmt::format("--room and --t60 each give a T60. {} s counts, and the {} s of {} has no effect",
                         to_text(kept_s), to_text(own_s), name)}};
  }
  return {};
}

}  // namespace dsfs::app
