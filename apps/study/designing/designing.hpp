#pragma once

#include <nlohmann/json.hpp>

#include "dsfs/study.hpp"

// What the designer, and a sweep in Python, need beyond the public interface. It is not installed.
namespace dsfs::designer {

/// Sets `outline_m` and `section_m`: the room in the map's plane and along its middle. They are empty without
/// walls.
void add_outlines(const Study& study, const MapSettings& settings, nlohmann::ordered_json& fields);
/// Adds to each channel of a map's `played` its `miss_deg` and `coverage`, and whether it `misses_widely`. A
/// column also gets `joints_m`, the ends of its boxes, which count from its position.
void add_aims_and_curves(const Study& study, nlohmann::ordered_json& fields);
/// For each of the map's points, a value that is 1 on the edge of the enveloped area, and less inside.
std::vector<float> enveloped_edge_layer(const Study& study, const Map& map);
/// With its loudspeakers drawn in towards the central seat by one factor, until all are 0.2 m off the walls.
Study fitted_to_room(Study study);
std::vector<std::string> material_names();

struct WrittenVenue {
  std::string json;  ///< What format_venue() gives as JSON.
  /// What the user can drag, in metres from the central seat, so that the page need not parse any option:
  /// - `room`, for a box or a plan: its `corners`, `floor_m`, `height_m` and `wall_names`. Wall i runs from
  ///   corner i to the next. A box with a T60 also has `box_t60_s`, which is one value or six.
  /// - `audience`: the corners of all blocks in order, each with its `block` and `z` if it has them. A circle
  ///   and the loudspeakers' hull have none.
  /// - `face` and `aim`, if the study gives these points.
  nlohmann::ordered_json geometry;
  Warnings warnings;  ///< Those about the study's options that a map of the file would not give again.
};

/// Throws InputError.
WrittenVenue write_venue(const Study& study);

/// What a file that was dropped on the page is for.
struct DroppedFile {
  std::string option;  ///< --room, --hrtf or --directivity. It is empty for a layout or a venue.
  /// For a model, the proposed central seat in its coordinates: at ear height over the middle of its floor.
  std::optional<Vec3> seat_m;
};

/// Tells what the `bytes` are that hold_dropped() keeps under `path`. A file that is no model, head or
/// balloon counts as a layout or a venue. A damaged model throws an InputError, since it has no seat. The
/// faults of any other file show when it is used.
DroppedFile identify_dropped(const std::string& path, std::string_view bytes);

/// Keeps a dropped file in memory, and returns the path by which a study can name it.
std::string hold_dropped(const std::string& name, std::string bytes);
bool is_held(const std::string& path);
/// Such a study's files cannot be listed without reading that one.
bool names_layout_file(const Study& study);
/// A ZIP file with venue.dsfs and every file that it names, which it then finds beside itself.
std::string archive_of(const Study& study);

}  // namespace dsfs::designer
