#pragma once

#include <filesystem>
#include <set>

#include "apps/study/core/file_coordinates.hpp"

namespace dsfs::app {

/// Who listens, and by which thresholds.
struct Hearing {
  std::string head;  ///< "kemar", "sphere" or a SOFA file.
  ListenerSettings settings;
};

/// The seats that count, around the central seat.
struct Audience {
  /// Every block, whichever is mapped. A plain outline is one block without a name and without heights. With
  /// no block, the seats are those that the loudspeakers enclose.
  std::vector<AudienceBlock> blocks;
  std::string shape;         ///< A circle or a rectangle, as --audience takes it. It is empty for any other.
  std::string mapped_block;  ///< The only one that is mapped. All are, if it is empty.
  Warnings warnings;         ///< These concern only the tasks that map the audience.
};

/// The group of the loudspeakers that a plan adds.
inline constexpr const char* planned_group = "planned";

/// What a study means. resolve() makes it, and tasks, writers and the designer read nothing else.
///
/// - Everything is in metres around the central seat, and no layout or audience file is left to read.
/// - Where options were confined to groups, each loudspeaker holds its own kind and aim, and `scene` holds
/// none.
/// - The room has its rake, and the seat that `center` gave it.
struct Venue {
  Layout layout;  ///< Only a venue for a plan can be without loudspeakers.
  SceneSettings scene;
  std::string feeds;  ///< A multichannel file that is played in place of noise.
  FeedSettings feed_settings;
  Hearing hearing;
  Audience audience;
  MapSettings grid;  ///< Its plane, extent and points. map_settings_of() adds the audience.

  // What changes to the venue start from.
  std::vector<std::string> only;  ///< The groups that a search or advice may change. All may, if it is empty.
  std::vector<double> lifts_m;    ///< By how much --raise has lifted each loudspeaker.
  Loudspeaker added_kind;  ///< The source, length, splay, directivity and limit of those that a plan adds.
  /// The number of their boxes. It is set only if they are columns that are to be curved for the audience.
  std::optional<int> added_boxes;
  FileCoordinates coordinates;  ///< Those in which the user gives further positions.

  Warnings option_warnings;  ///< From setting and applying the options. The layout's warnings have them too.

  // Names of options.
  std::set<std::string> stated;  ///< Those that the study gives for the whole venue, even at their defaults.
  std::set<std::string> unused;  ///< Those that the study gives, and that had no effect on the venue.
  std::set<std::string> also_in_scene;  ///< Those of the map that have shaped the aims or the room too.

  std::filesystem::path folder;  ///< Relative paths count from here.
  /// The study, for resolve.cpp alone to change and to list. It is null once a task has changed the venue
  /// itself.
  std::shared_ptr<const Study> origin;
};

/// Takes these options off the list of the unused ones.
inline void note_use(Venue& venue, const std::vector<std::string>& options) {
  for (const std::string& name : options) venue.unused.erase(name);
}

/// The block of a plain outline, which has no name and no heights.
AudienceBlock plain_block(const std::vector<Vec2>& outline_m);

/// Settings for the blocks that are mapped. Throws an InputError if the audience lacks the one that --block
/// names.
MapSettings map_settings_of(const Venue& venue);
/// Settings for all blocks, as they count for aiming.
MapSettings map_settings_for(const std::vector<AudienceBlock>& blocks, MapSettings grid);

/// The venue's settings as a Scene takes them. Throws an InputError for an option that lacks the one it
/// refines.
SceneSettings scene_settings_of(const Venue& venue);
/// Throws InputError.
Scene scene_of(const Venue& venue);
/// Nothing without feeds. Throws InputError.
std::optional<FedScene> fed_scene_of(const Venue& venue, const Scene& scene);

/// The venue with the scene's loudspeakers as they play, so with no gain rule, and with no aim that the scene
/// lacks.
Venue with_loudspeakers_of(Venue venue, const Scene& scene);

/// The seat at this position over the floor plan, which the rake lifts or lowers.
Vec3 seat_in(const Venue& venue, Vec3 seat_m);

// The last few heads, and listeners with their tables, are kept until their file changes.
Head head_named(const std::string& name);
Listener listener_of(const Hearing& hearing);

}  // namespace dsfs::app
