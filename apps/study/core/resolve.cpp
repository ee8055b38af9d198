#include "apps/study/core/resolve.hpp"

#include <algorithm>

#include "apps/study/core/audience.hpp"
#include "apps/study/core/override.hpp"
#include "apps/study/core/room_placement.hpp"
#include "apps/study/core/scopes.hpp"
#include "apps/study/core/study_files.hpp"
#include "libdsfs/layout/groups.hpp"
#include "libdsfs/room/shapes.hpp"
#include "libdsfs/warnings.hpp"

// A venue starts with every option of its study that can be idle listed as unused. Each step then takes those
// off the list that it puts to use.
namespace dsfs::app {
namespace {

void list_given_options(const Study& study, Venue& venue) {
  for (const OptionRow& row : option_rows()) {
    if (!row.is_given(study)) continue;
    venue.stated.insert(row.option.name);
    if (!row.idle_when.empty()) venue.unused.insert(row.option.name);
  }
}

bool lacks_loudspeakers(const Study& study) {
  return study.loudspeakers ? study.loudspeakers->loudspeakers.empty() : study.layout.empty();
}

/// Whoever gives the central seat's height in the room has thought of the floor, and so has the planner.
bool states_height_of_ears(const Study& study) {
  const auto is_planned = [](const Loudspeaker& one) { return one.group == planned_group; };
  if (study.loudspeakers && std::ranges::any_of(study.loudspeakers->loudspeakers, is_planned)) return true;
  if (!study.scene.room) return false;
  const Room& room = *study.scene.room;
  return room.seat_m || room.floor_m || (study.loudspeakers && has_walls(room));
}

/// Places the loudspeakers as far as all of them move together. What can differ between groups, such as a
/// lift, is left to apply_scopes(). Returns each one's group, which follows from where it stands before the
/// layout leans.
std::vector<std::string> place_loudspeakers(Study& study, Venue& venue) {
  if (study.loudspeakers && study.loudspeakers->loudspeakers.empty())
    throw InputError(study.loudspeakers->name +
                     ": a venue needs either 'layout' or 'loudspeakers' that are part of the field, unless "
                     "it is for dsfs plan");
  const UnplacedLayout unplaced =
      study.loudspeakers ? UnplacedLayout{*study.loudspeakers, FileFrame{}} : *parsed_layout(study);
  venue.coordinates.frame = unplaced.frame.value_or(FileFrame{});

  LayoutSettings settings = without_confinable_options({.placement = study.placement}).placement;
  venue.layout = place_layout(unplaced.layout, settings, unplaced.frame);
  if (states_height_of_ears(study)) remove_warnings(venue.layout.warnings, WarningCode::origin_below);
  note_use(venue, venue.coordinates.options_in_use());
  note_use(venue, {"--radius", "--clockwise", "--lean", "--gains"});

  if (settings.lean_deg == 0) return groups_of(venue.layout);
  settings.lean_deg = 0;
  return groups_of(place_layout(unplaced.layout, settings, unplaced.frame));
}

bool shares_feeds(const Layout& layout) {
  std::set<std::string> feeds;
  for (const Loudspeaker& one : layout.loudspeakers) {
    if (one.feed.empty()) continue;
    if (feeds.contains(one.feed)) return true;
    feeds.insert(one.feed);
  }
  return false;
}

void note_use_of_playback(Venue& venue) {
  const Playback::Kind kind = venue.scene.playback.value_or(Playback{}).kind;
  const bool plays_layouts_feeds = !venue.stated.contains("--playback") && shares_feeds(venue.layout);
  if (kind == Playback::Kind::ambisonics) note_use(venue, {"--decoder"});
  if (!venue.feeds.empty()) note_use(venue, {"--feed-order", "--from", "--to"});
  if (!venue.feeds.empty() && kind == Playback::Kind::ambisonics) note_use(venue, {"--normalization"});
  // Delays change the cues only where signals interfere.
  if (kind != Playback::Kind::independent || plays_layouts_feeds || !venue.feeds.empty())
    note_use(venue, {"--delays"});
}

}  // namespace

Venue resolve(Study study, Purpose purpose) {
  std::error_code no_folder;
  Venue venue{.layout = {.name = "plan"},
              .scene = study.scene,
              .feeds = study.feeds,
              .feed_settings = {study.feed_order, study.normalization, study.passage},
              .hearing = hearing_of(study),
              .only = study.only,
              .coordinates = {.settings = study.placement},
              .folder = std::filesystem::current_path(no_folder)};
  list_given_options(study, venue);

  std::vector<std::string> groups;
  if (!purpose.adds_loudspeakers || !lacks_loudspeakers(study)) groups = place_loudspeakers(study, venue);
  place_room(study, venue);
  const std::vector<Scope> scopes = scopes_of(study, venue.folder);
  place_audience(study, purpose.needs_audience || depend_on_audience(scopes), venue);
  apply_scopes(scopes, groups, purpose.adds_loudspeakers, venue);
  note_use_of_playback(venue);
  if (depend_on_audience(scopes))
    venue.also_in_scene.insert({"--audience", "--height", "--plane", "--tilt", "--rake"});

  if (study.model) merge_warnings(venue.option_warnings, study.model->warnings);
  merge_warnings(venue.layout.warnings, venue.option_warnings);
  venue.origin = std::make_shared<const Study>(std::move(study));
  return venue;
}

Warning idle_option_warning(const std::string& name, const std::string& when) {
  return {code_of(WarningCode::option_ignored), name + " has no effect " + when};
}

Hearing hearing_of(const Study& study) { return {study.head, study.listener}; }

Venue with_options(const Venue& venue, const TypedOptions& options) {
  if (!venue.origin) throw Error("options cannot be laid over a venue that a task has changed");
  Study study = *venue.origin;
  // Paths stay as they are where they can, since what has been read is kept by its path.
  std::error_code no_folder;
  if (venue.folder != std::filesystem::current_path(no_folder)) {
    for_each_path(study, anchored_in(venue.folder));
    study.audience = venue.origin->audience;  // The study knows its corners by this name.
  }
  override_options(study, options);
  return resolve(std::move(study));
}

void reuse_files_of(const Venue& venue, Study& study) {
  if (venue.origin) share_parsed(*venue.origin, study);
}

std::vector<std::string> files_of(const Venue& venue) {
  return venue.origin ? dsfs::files_of(*venue.origin) : std::vector<std::string>{};
}

Settings settings_of(const Study& study, const Layout& layout) {
  std::map<std::string, std::set<std::string>> own_values;
  for (const Loudspeaker& one : layout.loudspeakers) {
    for (const auto& [key, cell] : further_cells(one)) own_values[key].insert(cell);
  }
  own_values["max_spl"] = own_values["max_spl_db"];
  Settings settings;
  for (const OptionRow& row : option_rows()) {
    std::string text = row.write(study);
    if (text.empty() && row.implied) text = row.implied(study);
    std::set<std::string> own;
    if (!row.is_given(study)) own = own_values[row.option.key()];
    // A loudspeaker without a value of its own has the default.
    const bool some_have_none = own.erase("") > 0;
    if (some_have_none && !text.empty()) own.insert(text);
    if (!own.empty()) text = own.size() == 1 ? *own.begin() : "mixed";
    if (!text.empty()) settings.emplace_back(row.option, text);
  }
  return settings;
}

Settings settings_of(const Venue& venue) {
  return venue.origin ? settings_of(*venue.origin, venue.layout) : Settings{};
}

}  // namespace dsfs::app
