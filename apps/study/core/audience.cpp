#include "apps/study/core/audience.hpp"

#include <fmt/format.h>

#include "apps/study/core/study_files.hpp"
#include "libdsfs/io/text.hpp"
#include "libdsfs/warnings.hpp"

namespace dsfs::app {
namespace {

/// The outline of "circle:R" or "rect:XxY", around the central seat.
Polygon outline_of_shape(const std::string& shape) {
  const std::string what = "--audience " + quote(shape);
  const std::string size = shape.substr(shape.find(':') + 1);
  if (shape.starts_with("circle:")) return circle_polygon(read_number(size, what, limits::size_m));
  const auto sides_m = read_numbers(size, 'x', {2, 2}, what, "8x6", limits::size_m);
  const double x = sides_m[0] / 2;
  const double y = sides_m[1] / 2;
  return {{x, y}, {-x, y}, {-x, -y}, {x, -y}};
}

/// Those that a C++ program has put into the map's settings, where they are placed already.
std::vector<AudienceBlock> blocks_in(const MapSettings& settings) {
  if (!settings.blocks.empty() || settings.audience_m.empty()) return settings.blocks;
  return {plain_block(settings.audience_m)};
}

/// On the floor plan, corners are in the layout file's coordinates. In a vertical cut they are the plane's
/// own.
void place_corners(const UnplacedAudience& corners, Venue& venue) {
  Audience& audience = venue.audience;
  const bool is_floor_plan = venue.grid.plane == Plane::xy;
  const FileCoordinates coordinates = is_floor_plan ? venue.coordinates : FileCoordinates{};
  audience.blocks = detail::place_audience(corners, coordinates.settings, coordinates.frame);
  audience.warnings = corners.warnings;
  if (is_floor_plan) note_use(venue, coordinates.options_in_use());
  merge_warnings(audience.warnings, coordinates.warn_of_scale("the corners of " + corners.name));

  const auto holds_central_seat = [](const AudienceBlock& block) {
    return polygon_contains(outline_of(block), {});
  };
  if (std::none_of(audience.blocks.begin(), audience.blocks.end(), holds_central_seat)) {
    audience.warnings.push_back(
        {code_of(WarningCode::audience_off_centre),
         fmt::format("{} does not hold the central seat, so all radii are 0. "
                     "Its corners are read in the layout file's coordinates, before --center and --front",
                     corners.name)});
  }

  // An outline with heights is a block of its own, unless the map has another plane than the floor plan.
  AudienceBlock& first = audience.blocks.front();
  if (!first.name.empty()) return;
  first.has_heights = first.has_heights && is_floor_plan && venue.grid.tilt_deg == 0;
  if (first.has_heights) first.name = "audience";
}

}  // namespace

void place_audience(Study& study, bool needs_seats, Venue& venue) {
  venue.grid = study.map;
  venue.grid.audience_m.clear();
  venue.grid.blocks.clear();
  if (!needs_seats) {
    // The task places its own seats.
    note_use(venue, {"--height", "--rake"});
    return;
  }

  Audience& audience = venue.audience;
  if (const auto corners = parsed_audience(study)) {
    place_corners(*corners, venue);
  } else if (study.audience == "hull") {
    audience.blocks = blocks_in(study.map);
  } else {
    audience.shape = study.audience;
    audience.blocks = {plain_block(outline_of_shape(study.audience))};
  }
  audience.mapped_block = study.block;

  const auto lies_in_maps_plane = [](const AudienceBlock& block) { return !block.has_heights; };
  if (audience.blocks.empty() ||
      std::any_of(audience.blocks.begin(), audience.blocks.end(), lies_in_maps_plane))
    note_use(venue, {"--height", "--rake"});
}

}  // namespace dsfs::app
