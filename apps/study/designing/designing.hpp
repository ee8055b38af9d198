#pragma once

#include <nlohmann/json.hpp>

#include "dsfs/study.hpp"

// What the designer needs beyond the public interface. It is not installed.
namespace dsfs::designer {

/// Sets `outline_m` and `section_m`: the room in the map's plane and along its middle. They are empty without
/// walls.
void add_outlines(const Study& study, const MapSettings& settings, nlohmann::ordered_json& fields);
/// For each of the map's points, a value that is 1 on the edge of the enveloped area, and less inside.
std::vector<float> enveloped_edge_layer(const Study& study, const Map& map);
/// With its loudspeakers drawn in towards the central seat by one factor, until all are 0.2 m off the walls.
Study fitted_to_room(Study study);
std::vector<std::string> material_names();

/// Keeps a dropped file in memory, and returns the path by which a study can name it.
std::string hold_dropped(const std::string& name, std::string bytes);
bool is_held(const std::string& path);
/// Such a study's files cannot be listed without reading that one.
bool names_layout_file(const Study& study);
/// A ZIP file with venue.dsfs and every file that it names, which it then finds beside itself.
std::string archive_of(const Study& study);

}  // namespace dsfs::designer
