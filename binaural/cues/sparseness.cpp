#include "binaural/cues/sparseness.hpp"

#include <fmt/format.h>

#include <cmath>

#include "binaural/cues/grades.hpp"
#include "libdsfs/io/numbers.hpp"
#include "libdsfs/warnings.hpp"

namespace dsfs::detail {

std::optional<double> events_per_s_of(const Scene& scene) {
  const std::optional<double>& events_per_s = scene.settings().events_per_s;
  return events_per_s == HUGE_VAL ? std::nullopt : events_per_s;
}

double density_factor(const SceneSettings& settings) {
  if (!settings.events_per_s) return 1;
  return density_factor(*settings.events_per_s, fitted_grades().half_density_per_s);
}

double events_per_s_for_factor(double factor) {
  return factor >= 1 ? HUGE_VAL : fitted_grades().half_density_per_s * factor / (1 - factor);
}

double rounded_density(double events_per_s) {
  return parse_number(fmt::format("{:.2g}", events_per_s)).value();
}

Warnings check_density(const Scene& scene, const std::string& measured_file) {
  constexpr double negligible_loss = 0.02;
  const double loss = 1 - density_factor(scene.settings());
  const std::optional<double> events_per_s = events_per_s_of(scene);
  if (!events_per_s || loss < negligible_loss) return {};
  const std::string basis =
      "This was fitted to grains of noise at the centre of one dry room. It is unchecked for music, and in "
      "reverberant rooms, which may fill the gaps";
  if (measured_file.empty()) {
    return {{code_of(WarningCode::density_unchecked),
             fmt::format("`events: {:g}` lowers the envelopment by {:.0f} %. {}", *events_per_s, 100 * loss,
                         basis)}};
  }
  return {
      {code_of(WarningCode::density_unchecked),
       fmt::format("{} has about {:g} events a second, which lowers the envelopment by {:.0f} %. {}. Loud "
                   "dialogue over a steady ambience also reads as sparse; `events: steady` overrides that",
                   measured_file, rounded_density(*events_per_s), 100 * loss, basis)}};
}

}  // namespace dsfs::detail
