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

bool is_noticeably_sparse(const Scene& scene) {
  constexpr double negligible_loss = 0.02;
  return 1 - density_factor(scene.settings()) > negligible_loss;
}

double events_per_s_for_factor(double factor) {
  return factor >= 1 ? HUGE_VAL : fitted_grades().half_density_per_s * factor / (1 - factor);
}

double rounded_density(double events_per_s) {
  return parse_number(fmt::format("{:.2g}", events_per_s)).value();
}

Warnings check_density(const Scene& scene, const Verdict& verdict, const std::string& measured_file) {
  const double factor = density_factor(scene.settings());
  const std::optional<double> events_per_s = events_per_s_of(scene);
  if (!events_per_s || !is_noticeably_sparse(scene)) return {};
  const bool is_measured = !measured_file.empty();
  std::string message = is_measured ? fmt::format("{} plays about {:g} events a second, which", measured_file,
                                                  rounded_density(*events_per_s))
                                    : fmt::format("`events: {:g}`", *events_per_s);
  message += fmt::format(" lowers the envelopment by {:.0f} %", 100 * (1 - factor));
  if (!verdict.can_surround(factor)) message += ", so that no layout can envelop a seat";
  message +=
      ". This was fitted to grains of noise at the centre of one dry room. It is unchecked for music, and in "
      "reverberant rooms, which may fill the gaps";
  if (is_measured)
    message += ". Loud dialogue over a steady ambience also reads as sparse; `events: steady` overrides that";
  const Playback playback = scene.settings().playback.value_or(Playback{});
  if (is_measured && playback.kind == Playback::Kind::ambisonics && playback.order == 1)
    message += ". First-order Ambisonics blurs each event, so the file may hold under half as many";
  return {{code_of(WarningCode::density_unchecked), message}};
}

}  // namespace dsfs::detail
