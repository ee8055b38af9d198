#include "apps/study/tasks/installation.hpp"

#include <algorithm>

#include "libdsfs/io/text.hpp"
#include "libdsfs/room/shapes.hpp"
#include "libdsfs/warnings.hpp"

namespace dsfs::app {
namespace {

/// A file may be in millimetres.
constexpr Range file_coordinate{-1e7, 1e7};

/// Gives the layout file's coordinates for the values of an option, and notes that they are in use.
const FileCoordinates& coordinates_for(const std::string& what, const Arguments& arguments,
                                       Warnings& warnings) {
  const FileCoordinates& coordinates = arguments.venue().coordinates;
  arguments.note_use(coordinates.options_in_use());
  merge_warnings(warnings, coordinates.warn_of_scale(what));
  return coordinates;
}

/// A surface may be called "1", so only a list that starts with a number is an area.
bool names_area(const std::string& text) {
  const std::vector<std::string> words = split(text, ',');
  return words.size() > 1 && parse_number(trim(words.front()));
}

Extent avoided_area_m(const std::string& text, const FileCoordinates& coordinates) {
  const std::vector<double> sides =
      read_numbers(text, ',', {4, 4}, "--avoid", "X0,X1,Y0,Y1", file_coordinate);
  if (sides[0] == sides[1] || sides[2] == sides[3])
    throw InputError("--avoid: " + quote(text) + " has no area; give it as X0,X1,Y0,Y1");
  return bounding_box(
      {coordinates.corner_m({sides[0], sides[2]}), coordinates.corner_m({sides[1], sides[3]})});
}

/// Warns of an area that lies wholly outside the room, as one does that counts from another origin.
Warnings check_area_in_room(const std::string& text, const Extent& area_m, const Venue& venue) {
  const std::shared_ptr<const Enclosure> room = enclosure_around(venue.layout, scene_settings_of(venue));
  if (!room) return {};
  const Bounds3& box = room->walls().box();
  if (area_m.low_m.x < box.high_m.x && area_m.high_m.x > box.low_m.x && area_m.low_m.y < box.high_m.y &&
      area_m.high_m.y > box.low_m.y)
    return {};
  return {{code_of(WarningCode::option_ignored),
           "--avoid " + quote(text) +
               " has no effect, since that area is outside the room. It is read in the layout file's "
               "coordinates, and those of a written venue start at the central seat"}};
}

Support path_of(const std::string& text, const FileCoordinates& coordinates) {
  constexpr std::size_t longest_name = 40;
  Support path{.kind = Support::Kind::path,
               .name = printable(text.size() > longest_name ? text.substr(0, longest_name) + "..." : text)};
  const std::vector<std::string> corners = split(text, ';');
  if (corners.size() > limits::plan_corners)
    throw InputError("--along: a path is over the limit of " + std::to_string(limits::plan_corners) +
                     " corners");
  for (const std::string& corner : corners) {
    const std::vector<double> values =
        read_numbers(corner, ',', {2, 3}, "--along", "X,Y or X,Y,Z", file_coordinate);
    const bool has_height = values.size() == 3;
    if (!path.corners_m.empty() && has_height != path.fixes_height)
      throw InputError("--along: " + quote(text) +
                       " gives a height for some corners; give it for all or for none");
    path.fixes_height = has_height;
    const Vec3 corner_m = coordinates.position_m({values[0], values[1], has_height ? values[2] : 0});
    require_within(norm(corner_m), "--along: a corner's distance from the central seat in metres",
                   limits::coordinate_m);
    path.corners_m.push_back(has_height ? corner_m : horizontal(corner_m));
  }
  return path;
}

}  // namespace

Options rule_options() {
  return {{"--max-miss", "A",
           "How far (°) a new aim may pass the audience; 180 lifts this guard and that of coverage", "10"},
          {"--clearance", "D", "The least distance (m) from a loudspeaker's middle to any surface", "0.2"},
          {"--avoid", "NAME|X0,X1,Y0,Y1",
           "A surface on which nothing may hang, or a part of the floor plan; repeat for more", "", true}};
}

Options installation_options() {
  return Options{
             {"--max-gain-db", "DB", "The gains span at most twice this", "6"},
             {"--heights", "LOW,HIGH",
              "The heights (m) above the ears of the nearest seat; by default from 0.5 up to the ceiling"}} +
         rule_options();
}

Option along_option() {
  return {"--along", "walls|ceiling|X,Y[,Z];…",
          "Where they may hang: on the walls, under the ceiling or a dome, or on a path or a mast (m), "
          "whose\nZ fixes the height; repeat for more",
          "walls", true};
}

double max_miss_deg_of(const Arguments& arguments) {
  return arguments.number("--max-miss", {0, any_miss_deg});
}

InstallationRules rules_of(const Arguments& arguments, Warnings& warnings) {
  constexpr double greatest_clearance_m = 100;
  InstallationRules rules{.clearance_m = arguments.number("--clearance", {0, greatest_clearance_m}),
                          .max_miss_deg = max_miss_deg_of(arguments)};
  const std::optional<Room>& room = arguments.venue().scene.room;
  if (arguments.typed("--clearance") && !(room && has_walls(*room)))
    warnings.push_back(
        {code_of(WarningCode::option_ignored), "--clearance has no effect without a room with walls"});
  if (!arguments.given("--avoid")) return rules;
  for (const std::string& text : arguments.texts("--avoid")) {
    if (names_area(text)) {
      rules.avoided_areas_m.push_back(
          avoided_area_m(text, coordinates_for("the areas of --avoid", arguments, warnings)));
      merge_warnings(warnings, check_area_in_room(text, rules.avoided_areas_m.back(), arguments.venue()));
    } else {
      rules.avoided_surfaces.emplace_back(trim(text));
    }
  }
  return rules;
}

Interval heights_of(const Arguments& arguments) {
  constexpr Interval default_heights_m{.low = 0.5, .high = HUGE_VAL};
  if (!arguments.given("--heights")) return default_heights_m;
  const std::vector<double> heights_m = arguments.value("--heights").numbers({2, 2}, {-100, 100});
  if (heights_m[0] > heights_m[1]) arguments.reject("--heights", "needs LOW at or below HIGH");
  // A single height still needs room for one step.
  const double slack_m = heights_m[1] - heights_m[0] < position_step_m ? position_step_m / 2 : 0;
  return {heights_m[0] - slack_m, heights_m[1] + slack_m};
}

double max_gain_db_of(const Arguments& arguments) { return arguments.number("--max-gain-db", {0, 30}); }

// The order of the values must not matter, so walls come first, then the ceiling, and then the paths from the
// left.
std::vector<Support> supports_of(const Arguments& arguments, Warnings& warnings) {
  constexpr std::size_t most_supports = 32;
  std::vector<std::string> texts = arguments.texts("--along");
  std::sort(texts.begin(), texts.end());
  texts.erase(std::unique(texts.begin(), texts.end()), texts.end());
  if (texts.size() > most_supports)
    throw InputError("--along is over the limit of " + std::to_string(most_supports) + " values");
  std::vector<Support> supports;
  for (const std::string& text : texts) {
    if (text == "walls" || text == "ceiling") {
      supports.push_back(
          {.kind = text == "walls" ? Support::Kind::walls : Support::Kind::ceiling, .name = text});
    } else if (text.find(',') == std::string::npos) {
      throw InputError("--along: " + quote(text) + " is not walls, ceiling or a path such as 5,4;-5,4" +
                       suggestion(text, {"walls", "ceiling"}));
    } else {
      supports.push_back(path_of(text, coordinates_for("the corners of --along", arguments, warnings)));
    }
  }
  const auto rank_of = [](const Support& one) {
    Vec3 middle_m;
    for (const Vec3& corner_m : one.corners_m)
      middle_m = middle_m + 1 / static_cast<double>(one.corners_m.size()) * corner_m;
    return std::tuple(one.kind, -middle_m.y, -middle_m.x, middle_m.z);
  };
  std::stable_sort(supports.begin(), supports.end(),
                   [&](const Support& a, const Support& b) { return rank_of(a) < rank_of(b); });
  return supports;
}

}  // namespace dsfs::app
