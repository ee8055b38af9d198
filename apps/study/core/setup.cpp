#include "apps/study/core/setup.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <cmath>
#include <filesystem>
#include <utility>

#include "apps/study/core/option_row.hpp"
#include "apps/study/core/scopes.hpp"
#include "binaural/feeds/fed_model.hpp"
#include "binaural/map/grid.hpp"
#include "libdsfs/formats/formats.hpp"
#include "libdsfs/io/files.hpp"
#include "libdsfs/io/text.hpp"
#include "libdsfs/layout/groups.hpp"
#include "libdsfs/math/vector.hpp"
#include "libdsfs/recent.hpp"
#include "libdsfs/room/shapes.hpp"
#include "libdsfs/warnings.hpp"

namespace dsfs::app {
namespace {

/// It changes when the file does.
std::string head_key(const std::string& name) {
  if (name == "kemar" || name == "sphere") return name;
  const std::optional<std::string> stamp = input_stamp(name);
  if (!stamp)
    throw InputError("--hrtf: there is no file " + quote(name) + ", and it is neither kemar nor sphere");
  return name + " " + *stamp;
}

/// The groups are those of the layout as it was before it moved up or leaned.
Layout placed_layout(const Study& study, bool with_groups) {
  const auto place = [&](const LayoutSettings& settings) {
    if (study.loudspeakers && study.loudspeakers->loudspeakers.empty())
      throw InputError(study.loudspeakers->name +
                       ": a venue needs either 'layout' or 'loudspeakers' that are part of the field, unless "
                       "it is for dsfs plan");
    return study.loudspeakers ? place_layout(*study.loudspeakers, settings, FileFrame{})
                              : load_layout(study.layout, settings);
  };
  Layout layout = place(study.placement);
  LayoutSettings level = study.placement;
  level.raise_m = level.lean_deg = 0;
  const bool has_moved = study.placement.raise_m != 0 || study.placement.lean_deg != 0;
  if (!with_groups && !has_moved) return layout;
  const std::vector<std::string> groups = groups_of(has_moved ? place(level) : layout);
  if (!with_groups && groups == groups_of(layout)) return layout;
  for (std::size_t l = 0; l < groups.size(); ++l) layout.loudspeakers[l].group = groups[l];
  return layout;
}

Layout layout_with(const Study& study, bool with_groups) {
  Layout layout = placed_layout(study, with_groups);
  // Whoever gives the central seat's height in the room has thought of the floor.
  if (study.scene.room && (study.scene.room->seat_m || study.scene.room->floor_m ||
                           (study.loudspeakers && has_walls(*study.scene.room))))
    remove_warnings(layout.warnings, WarningCode::origin_below);
  bool replaced = false;
  for (Loudspeaker& one : layout.loudspeakers) {
    if (study.typed.contains("--source") && study.only.empty())
      replaced = std::exchange(one.source, std::nullopt).value_or(study.scene.source) != study.scene.source ||
                 replaced;
  }
  if (replaced)
    layout.warnings.push_back(
        {code_of(WarningCode::column_replaced), "--source replaces the layout's own source column"});
  return layout;
}

}  // namespace

Layout layout_of(const Study& study) {
  return layout_with(has_scopes(study) ? with_scopes_applied(self_contained(study)) : study, false);
}

Study self_contained(Study study) {
  if (names_audience_file(study.audience) || study.audience.starts_with("polygon:") ||
      study.audience.starts_with("table:")) {
    Warnings ignored;
    const std::string block = std::exchange(study.block, "");
    study.map = map_settings_of(study, ignored);
    study.block = block;
    study.audience = "hull";
  }
  if (study.scene.room) {
    const double own_rake_deg = study.scene.room->rake_deg;
    study.scene.room = room_of(study);
    study.scene.room->rake_deg = own_rake_deg;
    study.typed.erase("--room-seat");
  }
  const double raise_m = std::exchange(study.placement.raise_m, 0);
  study.loudspeakers = layout_with(study, true);
  study.placement = {.raise_m = raise_m};
  for (const OptionRow& row : option_rows()) {
    row.with_file(study, [](std::string& path) { path = std::filesystem::absolute(path).string(); });
  }
  return study;
}

Scene scene_of(const Study& study) {
  if (has_scopes(study)) return scene_of(with_scopes_applied(self_contained(study)));
  SceneSettings settings = study.scene;
  if (settings.wfs && settings.wfs->distance_ratio == 0) throw InputError("--focused needs --wfs M");
  settings.room = room_of(study);
  if (settings.room && get_option(study, "--room").empty()) {
    validate_shape(*settings.room);
    throw InputError("--t60 and the other options of a room need --room, as in --room 6x5x3");
  }
  Layout layout = layout_of(study);
  if (!get_option(study, "--decoder").empty() && settings.playback->kind != Playback::Kind::ambisonics)
    layout.warnings.push_back(
        {code_of(WarningCode::option_ignored), "--decoder has no effect without --playback ambisonics:N"});
  std::error_code error;
  if (const std::string file = settings.playback.value_or(Playback{}).decoder_file;
      !file.empty() && !std::filesystem::exists(file, error))
    throw InputError(
        fmt::format("--decoder: {} is not one of file, allrad or an existing file", quote(file)));
  if (get_option(study, "--playback").empty()) settings.playback.reset();
  return Scene(std::move(layout), settings);
}

std::optional<FedScene> fed_scene_of(const Study& study, const Scene& scene) {
  if (study.feeds.empty()) return std::nullopt;
  if (study.scene.playback.value_or(Playback{}).kind != Playback::Kind::independent)
    throw InputError("--playback and --feeds do not go together");
  return FedScene(scene, study.feeds, study.feed_order);
}

Vec3 seat_in(const Study& study, Vec3 seat_m) {
  return seat_m - Vec3{0, 0, seat_m.x * std::tan(radians(study.map.rake_deg))};
}

// Both caches outlive main(), since other threads may still be at work when a host program ends.

Head head_named(const std::string& name) {
  static auto& heads = *new Recent<std::string, Head>(4);
  return heads.get(head_key(name), [&] {
    return name == "kemar" ? Head::kemar() : name == "sphere" ? Head::sphere() : Head::from_sofa(name);
  });
}

Listener listener_of(const Study& study) {
  static auto& listeners = *new Recent<std::string, Listener>(4);
  std::string key = head_key(study.head);
  for (const OptionRow& row : option_rows()) {
    if (row.option.group == "Listener") key += "\n" + row.write(study);
  }
  return listeners.get(key, [&] { return Listener(head_named(study.head), study.listener); });
}

MapRun::MapRun(Study given)
    : study(std::move(given)),
      placed(self_contained(study)),
      scene(scene_of(study)),
      fed(fed_scene_of(study, scene)),
      listener(listener_of(study)) {
  map.settings = map_settings_of(study, map.warnings);
}

void MapRun::compute(const Progress& progress) {
  const Warnings about_audience = map.warnings;
  map.settings.progress = progress;
  map = compute_map(setup(), map.settings);
  merge_warnings(map.warnings, about_audience);
}

ListeningSetup MapRun::setup_of(const Scene& other) const {
  return fed ? ListeningSetup(fed->model().played_by(other), listener) : ListeningSetup(other, listener);
}

}  // namespace dsfs::app
