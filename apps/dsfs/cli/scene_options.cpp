#include <cmath>

#include "apps/dsfs/cli/options.hpp"
#include "libdsfs/io/text.hpp"
#include "libdsfs/limits.hpp"
#include "libdsfs/scene/room.hpp"

namespace dsfs::app {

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
                   {"--radius", "R", "The distance (m), for files with directions only"},
                   {"--clockwise", "", "The file's azimuths grow to the right"},
                   {"--scale", "S", "Metres for each of the file's units"}});
}

LayoutSettings layout_settings(const Arguments& arguments) {
  auto center =
      read_numbers(arguments.text("--center"), ',', {2, 3}, "--center", "X,Y,Z", limits::coordinate_m);
  center.resize(3);
  return {.center_m = {center[0], center[1], center[2]},
          .front = arguments.choice<FrontAxis>("--front"),
          .radius_m = arguments.number_if_given("--radius", limits::size_m),
          .clockwise = arguments.given("--clockwise"),
          .metres_per_unit = arguments.number_if_given("--scale", limits::scale)};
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

}  // namespace dsfs::app
