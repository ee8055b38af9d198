#include "apps/dsfs/cli/options.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <cmath>

#include "libdsfs/io/text.hpp"
#include "libdsfs/limits.hpp"
#include "libdsfs/scene/room.hpp"
#include "libdsfs/theory/shell.hpp"

namespace dsfs::app {
namespace {

constexpr Range coordinate_m{-limits::coordinate_m, limits::coordinate_m};

}  // namespace

Options operator+(Options first, const Options& second) {
  first.insert(first.end(), second.begin(), second.end());
  return first;
}

Options in_group(const std::string& group, Options options) {
  for (Option& option : options) option.group = group;
  return options;
}

Options only(const Options& options, const std::vector<std::string>& names) {
  Options kept = options;
  std::erase_if(kept, [&](const Option& option) {
    return std::find(names.begin(), names.end(), option.name) == names.end();
  });
  return kept;
}

Positional layout_positional(int most) {
  return {"LAYOUT",
          "A layout file, or a preset: ring:12,radius=5,offset=15  sphere:480  hemisphere:240\n"
          "tdesign:7  rect:16,size=12x8  ellipse:100,axes=3x2,p=10  ellipsoid:2500,axes=6x4x3\n"
          "itu:4+7+0  7.1.4,radius=3",
          1, most};
}

Options scene_options() {
  return in_group(
             "Sources",
             {{"--source", "point|line|tangent-line|plane", "How each loudspeaker radiates", "point"},
              {"--beta", "B", "Amplitude falls as 1/r^B; replaces the source's own 1, 0.5 or 0"},
              {"--gains", "file|unity|isotropic|ellipsoid|mode-match", "The layout's own gains, or a rule",
               "file"},
              {"--wfs", "M", "Wave field synthesis of virtual sources at M ring radii; inf for plane waves"},
              {"--focused", "", "The virtual sources are focused; needed for M < 1"},
              {"--directivity", "omni|cardioid|A",
               "Aimed at the centre, with the amplitude A + (1 - A) cos(angle)", "omni"}}) +
         in_group("Room", {{"--room", "VOLUME,T60", "Adds the diffuse field of a room (m³, s)"},
                           {"--critical-distance", "R",
                            "The same, by the distance (m) at which it equals the direct sound"}}) +
         in_group("Layout files",
                  {{"--center", "X,Y,Z", "The central seat, in the file's own coordinates (m)", "0,0,0"},
                   {"--front", "x|y", "The file's forward axis", "x"},
                   {"--radius", "R", "The distance (m), for files with directions only"}});
}

LayoutSettings layout_settings(const Arguments& arguments) {
  auto center = read_numbers(arguments.text("--center"), ',', {2, 3}, "--center", "X,Y,Z", coordinate_m);
  center.resize(3);
  return {.center_m = {center[0], center[1], center[2]},
          .front = arguments.choice<FrontAxis>("--front"),
          .radius_m = arguments.number_if_given("--radius", {limits::least_size_m, limits::coordinate_m})};
}

Wfs wfs_settings(const Arguments& arguments, const std::string& ratio_option) {
  const std::string text = lower(arguments.text(ratio_option));
  const bool infinite = text == "inf" || text == "infinity" || text == "∞";
  const Wfs wfs{infinite ? HUGE_VAL : arguments.number(ratio_option, {0.01, 1e12}),
                arguments.given("--focused")};
  if (wfs.distance_ratio < 1 && !wfs.focused)
    arguments.reject(ratio_option, "puts the virtual sources inside the ring, which needs --focused");
  return wfs;
}

SceneSettings scene_settings(const Arguments& arguments) {
  SceneSettings settings{.source = arguments.choice<SourceModel>("--source"),
                         .beta = arguments.number_if_given("--beta", {-limits::beta, limits::beta}),
                         .gains = arguments.choice<GainRule>("--gains")};
  if (arguments.given("--wfs")) settings.wfs = wfs_settings(arguments, "--wfs");
  if (arguments.given("--focused") && !settings.wfs) throw InputError("--focused needs --wfs M");
  const std::string pattern = arguments.text("--directivity");
  if (pattern != "omni" && pattern != "cardioid" && !parse_number(pattern))
    arguments.reject("--directivity", "is not omni, cardioid or a number from 0 to 1");
  settings.directivity = pattern == "omni"       ? 1
                         : pattern == "cardioid" ? 0.5
                                                 : arguments.number("--directivity", {0, 1});
  arguments.forbid_together("--room", "--critical-distance");
  settings.critical_distance_m = arguments.number_if_given("--critical-distance", room_range);
  if (arguments.given("--room")) {
    const auto room = arguments.numbers("--room", 2, room_range);
    settings.critical_distance_m = critical_distance_m(room[0], room[1], settings.directivity);
  }
  return settings;
}

Scene make_scene(const Arguments& arguments, const std::string& layout) {
  const SceneSettings settings = scene_settings(arguments);
  return Scene(load_layout(layout, layout_settings(arguments)), settings);
}

Options listener_options() {
  return in_group(
      "Listener",
      {{"--hrtf", "kemar|sphere|FILE", "The head: MIT KEMAR, a rigid sphere or a SOFA file", "kemar"},
       {"--yaw", "A", "One orientation (degrees to the left) in place of the worst of 12"},
       {"--pitch", "A", "Degrees; positive looks up", "0"},
       {"--roll", "A", "Degrees; positive lowers the right ear", "0"},
       {"--bands", "LOW,HIGH", "The range of the gammatone bands' centres (Hz)", "200,12800"},
       {"--reference", "2d|3d|none", "The diffuse field in which the head's ILD counts as 0", "2d"},
       {"--ic-jnd", "IC", "The largest IC of a sweet seat", "0.5"},
       {"--ild-jnd", "DB", "The largest ILD of a sweet seat", "1"}});
}

Head make_head(const std::string& name) {
  if (name == "kemar") return Head::kemar();
  if (name == "sphere") return Head::sphere();
  std::error_code error;
  if (!std::filesystem::exists(name, error)) {
    throw InputError("--hrtf: there is no file " + quote(name) + ", and it is neither kemar nor sphere");
  }
  return Head::from_sofa(name);
}

ListenerSettings listener_settings(const Arguments& arguments) {
  const auto bands = arguments.numbers("--bands", 2, {limits::lowest_band_hz, limits::highest_band_hz});
  if (bands[0] >= bands[1]) arguments.reject("--bands", "must rise from the first value to the second");
  ListenerSettings settings{.yaw_deg = arguments.number_if_given("--yaw", {-360, 360}),
                            .pitch_deg = arguments.number_if_given("--pitch", {-180, 180}).value_or(0),
                            .roll_deg = arguments.number_if_given("--roll", {-180, 180}).value_or(0),
                            .low_hz = bands[0],
                            .high_hz = bands[1],
                            .reference = arguments.choice<IldReference>("--reference")};
  settings.ic_jnd = arguments.number_if_given("--ic-jnd", {0.001, 1}).value_or(settings.ic_jnd);
  settings.ild_jnd_db = arguments.number_if_given("--ild-jnd", {0.001, 100}).value_or(settings.ild_jnd_db);
  return settings;
}

Listener make_listener(const Arguments& arguments) {
  const ListenerSettings settings = listener_settings(arguments);
  return Listener(make_head(arguments.text("--hrtf")), settings);
}

std::vector<double> repeated_numbers(const Arguments& arguments, const std::string& name, Range range,
                                     const std::vector<double>& defaults) {
  if (!arguments.given(name)) return defaults;
  std::vector<double> values;
  for (const std::string& text : arguments.texts(name)) values.push_back(read_number(text, name, range));
  return values;
}

Option axis_position_option() {
  return {"--x", "X", "A seat's offset in radii; repeat for more (default: 0 to 0.9)", "", true};
}

std::vector<double> axis_positions(const Arguments& arguments) {
  auto xs = repeated_numbers(arguments, "--x", coordinate_m, {0, 0.2, 0.4, 0.6, 0.8, 0.9});
  for (std::size_t i = 0; i < xs.size(); ++i) {
    if (std::abs(xs[i]) <= farthest_in_shell) continue;
    throw InputError(fmt::format("--x: {0} is not inside the shell; it must be from -{1} to {1}",
                                 quote(arguments.texts("--x")[i]), farthest_in_shell));
  }
  return xs;
}

std::vector<Vec3> seat_positions(const Arguments& arguments) {
  std::vector<Vec3> seats_m;
  for (const std::string& text : arguments.texts("--at")) {
    auto values = read_numbers(text, ',', {2, 3}, "--at", "X,Y or X,Y,Z", coordinate_m);
    values.resize(3);
    seats_m.push_back({values[0], values[1], values[2]});
  }
  return seats_m;
}

Options basic_options() {
  return in_group("Output", {{"--json", "", "Print one JSON object in place of the summary"},
                             {"--threads", "N", "Use at most N threads (default: all cores)"}});
}

Options output_options() {
  return in_group("Output", {{"--output", "DIR", "The folder to write to", "dsfs-out"},
                             {"--outputs", "LIST", "Of json, csv, png, svg, pdf and html; or none",
                              "json,csv,png,svg,html"}}) +
         basic_options();
}

}  // namespace dsfs::app
