#include "apps/dsfs/cli/options.hpp"
#include "libdsfs/io/text.hpp"
#include "libdsfs/limits.hpp"

namespace dsfs::app {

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

}  // namespace dsfs::app
