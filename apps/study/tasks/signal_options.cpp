#include "apps/study/tasks/signal_options.hpp"

#include <cmath>
#include <filesystem>

namespace dsfs::app {

Options signal_options(const std::string& length_help) {
  return in_group("Signal",
                  {{"--signal", "white|pink|FILE", "Noise, or a file; a mono one is decorrelated", "white"},
                   {"--seconds", "S", length_help},
                   {"--rate", "HZ", "The sample rate (default: 48000; render keeps a file's)"},
                   {"--seed", "N", "The same seed gives the same bytes", "1"}});
}

RenderSettings render_settings(const Arguments& arguments, Range seconds, Range rate_hz) {
  const FeedSettings& of_file = arguments.venue().feed_settings;
  RenderSettings settings{
      .feed_order = of_file.order, .normalization = of_file.normalization, .passage = of_file.passage};
  // The ears or the loudspeakers get the signals with their delays.
  arguments.note_use({"--delays"});
  if (arguments.given("--seconds")) settings.seconds = arguments.number("--seconds", seconds);
  if (arguments.given("--rate")) settings.rate_hz = arguments.integer("--rate", rate_hz);
  const double seed = arguments.number("--seed", {0, 0x1p53});
  if (seed != std::floor(seed)) arguments.reject("--seed", "is not a whole number");
  settings.seed = static_cast<std::uint64_t>(seed);
  const std::string signal = arguments.text("--signal");
  settings.noise = signal == "pink" ? Noise::pink : Noise::white;
  if (signal == "white" || signal == "pink") return settings;
  std::error_code error;
  if (!std::filesystem::exists(signal, error)) arguments.reject("--signal", "is not white, pink or a file");
  settings.signal_file = signal;
  return settings;
}

}  // namespace dsfs::app
