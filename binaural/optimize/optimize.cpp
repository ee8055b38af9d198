#include "dsfs/optimize.hpp"

#include <fmt/core.h>
#include <tbb/parallel_for.h>

#include <algorithm>
#include <array>
#include <span>

#include "binaural/map/cut.hpp"
#include "binaural/map/grid.hpp"
#include "binaural/optimize/gain_space.hpp"
#include "binaural/optimize/soft_area.hpp"
#include "libdsfs/io/numbers.hpp"
#include "libdsfs/limits.hpp"
#include "libdsfs/math/minimise.hpp"
#include "libdsfs/math/vector.hpp"
#include "libdsfs/scene/model.hpp"
#include "libdsfs/warnings.hpp"

namespace dsfs {
namespace {

using namespace detail;

/// The soft area hardens from stage to stage, and takes more seats.
struct Stage {
  int seats;
  double softness;
  int evaluations;
};
constexpr std::array stages{Stage{300, 0.3, 25}, Stage{600, 0.1, 30}, Stage{1500, 0.03, 20}};

class GainSearch {
 public:
  GainSearch(const Scene& input, const Listener& listener, const GainSpace& space,
             const MapSettings& resolved)
      : input_(input),
        listener_(listener),
        space_(space),
        seats_m_(spread_seats(resolved, stages.back().seats)) {}

  /// The best of the input and the paper's rules, and then the levels after each stage.
  [[nodiscard]] std::vector<std::vector<double>> run(const Progress& progress) const {
    std::vector<std::vector<double>> path{starting_levels()};
    if (path[0].size() < 2 || space_.max_gain_db() < 0.01) return path;
    double work = 0;
    for (const Stage& stage : stages) work += stage.seats * stage.evaluations;
    double done = 0;
    for (const Stage& stage : stages) {
      const Cost counted = [&](std::span<const double> levels_db, std::span<double> gradient) {
        done += stage.seats;
        if (progress) progress(std::min(1.0, done / work));
        return cost(levels_db, gradient, stage);
      };
      path.push_back(path.back());
      minimise(counted, path.back(),
               {.method = Search::gradient,
                .low = -space_.max_gain_db(),
                .high = space_.max_gain_db(),
                .most_evaluations = stage.evaluations,
                .last_step = 1e-3});
    }
    return path;
  }

 private:
  [[nodiscard]] std::vector<double> starting_levels() const {
    std::vector<double> best;
    double least = HUGE_VAL;
    for (const GainRule rule :
         {GainRule::file, GainRule::unity, GainRule::isotropic, GainRule::ellipsoid, GainRule::mode_match}) {
      SceneSettings settings = input_.settings();
      settings.gains = rule;
      const auto levels_db = space_.levels_near(gains_of(Scene(input_.layout(), settings).layout()));
      if (const double value = cost(levels_db, {}, stages[1]); value < least) {
        least = value;
        best = levels_db;
      }
    }
    return best;
  }

  /// The soft area's level, negated. In dB, like the gains, it gives the search a fitting first step.
  [[nodiscard]] double cost(std::span<const double> levels_db, std::span<double> gradient,
                            const Stage& stage) const {
    std::fill(gradient.begin(), gradient.end(), 0);
    const auto gains = space_.gains(levels_db);
    if (!gains) return 1000;
    const auto seats_m = std::span(seats_m_).first(std::min<std::size_t>(stage.seats, seats_m_.size()));
    const SoftArea area = soft_area(with_gains(input_, *gains), listener_, seats_m, stage.softness);
    const double fraction = area.fraction + 1e-30;
    tbb::parallel_for(std::size_t{0}, gradient.size(), [&](std::size_t group) {
      const double step_db = levels_db[group] > 0 ? -0.01 : 0.01;
      std::vector<double> stepped(levels_db.begin(), levels_db.end());
      stepped[group] += step_db;
      const std::vector<double> changed = space_.gains(stepped).value_or(*gains);
      for (std::size_t l = 0; l < changed.size(); ++l) {
        if (changed[l] > 0)
          gradient[group] -=
              area.per_log_gain[l] / fraction * amplitude_to_db(changed[l] / (*gains)[l]) / step_db;
      }
    });
    return -amplitude_to_db(fraction);
  }

  const Scene& input_;
  const Listener& listener_;
  const GainSpace& space_;
  std::vector<Vec3> seats_m_;
};

double span_db(std::vector<double> gains) {
  std::erase(gains, 0.0);
  return amplitude_to_db(*std::max_element(gains.begin(), gains.end()) /
                         *std::min_element(gains.begin(), gains.end()));
}

Optimization optimize_in_arena(const Scene& scene, const Listener& listener,
                               const OptimizeSettings& settings) {
  MapSettings judged = settings.map;
  judged.progress = nullptr;
  const Map before = compute_map(scene, listener, judged);
  if (before.summary.audience_area_m2 == 0)
    throw InputError(scene.layout().name +
                     " encloses no audience to optimise for; name the seats, as in --audience circle:2");
  Optimization best{with_gains(scene, gains_of(scene.layout())), before, before, before.warnings};
  const double input_span_db = span_db(gains_of(scene.layout()));
  const bool input_too_wide = input_span_db > 2 * settings.max_gain_db + 1e-6;

  const GainSpace space(scene, settings.map, settings.max_gain_db, listener.settings());
  bool changed = false;
  for (const auto& levels_db :
       GainSearch(scene, listener, space, before.settings).run(settings.map.progress)) {
    const auto gains = space.gains(levels_db);
    if (!gains) continue;
    const Scene candidate = with_gains(scene, *gains);
    Map map = compute_map(candidate, listener, judged);
    const double gained = map.summary.sweet_fraction - best.after.summary.sweet_fraction;
    if (input_too_wide && !changed ? gained < 0 : gained < 1e-5) continue;
    best.scene = candidate;
    best.after = std::move(map);
    changed = true;
  }
  const double before_grade = before.summary.mean_envelopment;
  if (const double grade = best.after.summary.mean_envelopment;
      grade < before_grade - tolerated_loss_of_envelopment) {
    best.warnings.push_back(
        {code_of(WarningCode::envelopment_lowered),
         fmt::format("the new gains buy sweet area at the cost of envelopment, "
                     "whose mean falls from {:.0f} to {:.0f}. A smaller --max-gain-db costs less",
                     before_grade, grade)});
  }
  if (changed) return best;
  best.warnings.push_back(
      {code_of(WarningCode::gains_unchanged),
       fmt::format("no gains within {:g} dB that keep the layout's symmetry and its ear-height share "
                   "give a larger sweet area. The input's stay, and span {:.1f} dB",
                   2 * settings.max_gain_db, input_span_db)});
  return best;
}

}  // namespace

Optimization optimize_gains(const Scene& scene, const Listener& listener, const OptimizeSettings& settings) {
  if (scene.model().mixing)
    throw InputError(
        "optimize needs independent signals, and supports neither this --playback nor shared feeds; give "
        "--playback independent");
  require_within(settings.max_gain_db, "the largest gain in dB", {0, 30});
  require_within(static_cast<double>(scene.layout().loudspeakers.size()),
                 "the number of loudspeakers to optimise", {1, limits::optimised_loudspeakers});
  std::optional<Optimization> result;
  with_threads(settings.map.threads, [&] { result = optimize_in_arena(scene, listener, settings); });
  return std::move(result).value();
}

}  // namespace dsfs
