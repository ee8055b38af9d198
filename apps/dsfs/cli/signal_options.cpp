#include <cmath>
#include <filesystem>

#include "apps/dsfs/cli/options.hpp"

namespace dsfs::app {

Options feeds_options() {
  return in_group(
      "Sources",
      {{"--feeds", "FILE", "The multichannel signal that the loudspeakers play, in place of ideal noise"},
       {"--feed-order", "file|channels",
        "Follow the channel order that the file states or implies, or the numbers", "file"}});
}

std::optional<FedScene> fed_scene(const Arguments& arguments, const Scene& scene) {
  if (!arguments.given("--feeds")) return std::nullopt;
  return FedScene(scene, arguments.text("--feeds"), arguments.choice<FeedOrder>("--feed-order"));
}

Options signal_options(const std::string& length_help) {
  return in_group("Signal",
                  {{"--signal", "white|pink|FILE", "Noise, or a file; a mono one is decorrelated", "white"},
                   {"--seconds", "S", length_help},
                   {"--rate", "HZ", "The sample rate (default: 48000; render keeps a file's)"},
                   {"--seed", "N", "The same seed gives the same bytes", "1"}});
}

RenderSettings render_settings(const Arguments& arguments, Range seconds, Range rate_hz) {
  arguments.forbid_together("--signal", "--feeds");
  RenderSettings settings{.seconds = arguments.number_if_given("--seconds", seconds)};
  if (arguments.given("--feed-order")) settings.feed_order = arguments.choice<FeedOrder>("--feed-order");
  if (arguments.given("--rate")) settings.rate_hz = arguments.integer("--rate", rate_hz);
  const double seed = arguments.number("--seed", {0, 0x1p53});
  if (seed != std::floor(seed)) arguments.reject("--seed", "is not a whole number");
  settings.seed = static_cast<std::uint64_t>(seed);

  const std::string option = arguments.given("--feeds") ? "--feeds" : "--signal";
  const std::string signal = arguments.text(option);
  if (option == "--signal" && (signal == "white" || signal == "pink")) {
    settings.noise = signal == "pink" ? Noise::pink : Noise::white;
    return settings;
  }
  std::error_code error;
  if (!std::filesystem::exists(signal, error))
    arguments.reject(option, option == "--signal" ? "is not white, pink or a file" : "is not a file");
  settings.signal_file = signal;
  return settings;
}

}  // namespace dsfs::app
