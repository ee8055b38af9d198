#include "apps/study/tasks/signal_options.hpp"

#include <cmath>
#include <filesystem>

#include "libdsfs/io/text.hpp"
#include "libdsfs/limits.hpp"

namespace dsfs::app {
namespace {

constexpr std::string_view grains_prefix = "grains:";

Grains grains_of(const Value& signal) {
  const auto parts = split(signal.text.substr(grains_prefix.size()), ',');
  if (parts.empty() || parts.size() > 2) signal.reject("does not have the form grains:N[,MS]");
  const std::string what = signal.option.name + " " + quote(signal.text);
  Grains grains{.per_s = read_number(parts[0], what + ", the grains a second", limits::grains_per_s)};
  if (parts.size() == 2)
    grains.length_s = read_number(parts[1], what + ", the length in ms", limits::grain_length_ms) / 1000;
  return grains;
}

}  // namespace

Options signal_options(const std::string& length_help) {
  return in_group("Signal",
                  {{"--signal", "white|pink|grains:N[,MS]|FILE",
                    "Noise; N grains of pink noise a second, each MS long (20) and on one "
                    "loudspeaker; or a file, of which a mono one is decorrelated",
                    "white"},
                   {"--decorrelate", "allpass|grains",
                    "How a mono file reaches many loudspeakers: through a filter for each, which smears "
                    "clicks, or in pieces that each go to one, which suits applause and rain",
                    "allpass"},
                   {"--seconds", "S", length_help},
                   {"--rate", "HZ", "The sample rate (default: 48000; render keeps a file's)"},
                   {"--seed", "N", "The same seed gives the same bytes", "1"}});
}

RenderSettings render_settings(const Arguments& arguments, Range seconds, Range rate_hz) {
  RenderSettings settings;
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
  if (signal.starts_with(grains_prefix)) {
    settings.grains = grains_of(arguments.value("--signal"));
    return settings;
  }
  std::error_code error;
  if (!std::filesystem::exists(signal, error))
    arguments.reject("--signal", "is not white, pink, grains:N[,MS] or a file");
  settings.signal_file = signal;
  return settings;
}

Decorrelation decorrelation_of(const Arguments& arguments) {
  using enum Decorrelation;
  return arguments.value("--decorrelate").among<Decorrelation>({{"allpass", allpass}, {"grains", grains}});
}

IdleOptions idle_signal_options() { return {{"--decorrelate", "without a mono file as the signal"}}; }

}  // namespace dsfs::app
