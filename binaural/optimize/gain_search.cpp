#include "binaural/optimize/gain_search.hpp"

#include <tbb/parallel_for.h>

#include "binaural/map/cut.hpp"
#include "binaural/optimize/guards.hpp"
#include "binaural/optimize/soft_area.hpp"
#include "libdsfs/math/minimise.hpp"
#include "libdsfs/math/vector.hpp"
#include "libdsfs/scene/model.hpp"

namespace dsfs::detail {
namespace {

/// The soft area hardens from stage to stage, and takes more seats.
struct Stage {
  int seats;
  double softness;
  int evaluations;
};
constexpr std::array stages{Stage{.seats = 300, .softness = 0.3, .evaluations = 25},
                            Stage{.seats = 600, .softness = 0.1, .evaluations = 30},
                            Stage{.seats = 1500, .softness = 0.03, .evaluations = 20}};

/// A share's level in dB, like the gains, which gives the search a fitting first step.
SoftShare in_db(SoftShare share) {
  const double fraction = share.fraction + 1e-30;
  for (double& slope : share.per_log_gain) slope /= fraction;
  share.fraction = amplitude_to_db(fraction);
  return share;
}

/// What one stage minimises.
class StageCost {
 public:
  StageCost(const Scene& input, const Listener& listener, const GainSpace& space,
            std::span<const Vec3> seats_m, const Stage& stage, OptimizeGoal goal)
      : input_(input),
        listener_(listener),
        space_(space),
        seats_m_(seats_m.first(std::min<std::size_t>(stage.seats, seats_m.size()))),
        softness_(stage.softness) {
    if (goal == OptimizeGoal::enveloped_area)
      input_sweet_db_ = in_db(soft_area(input, listener, seats_m_, softness_).sweet).fraction;
  }

  double operator()(std::span<const double> levels_db, std::span<double> gradient) const {
    std::fill(gradient.begin(), gradient.end(), 0);
    const auto gains = space_.gains(levels_db);
    constexpr double cost_of_impossible_levels = 1000;
    if (!gains) return cost_of_impossible_levels;
    const SoftShare score = score_of(*gains);
    tbb::parallel_for(std::size_t{0}, gradient.size(), [&](std::size_t group) {
      const double step_db = levels_db[group] > 0 ? -0.01 : 0.01;
      std::vector<double> stepped(levels_db.begin(), levels_db.end());
      stepped[group] += step_db;
      const std::vector<double> changed = space_.gains(stepped).value_or(*gains);
      for (std::size_t l = 0; l < changed.size(); ++l) {
        if (changed[l] > 0)
          gradient[group] -= score.per_log_gain[l] * amplitude_to_db(changed[l] / (*gains)[l]) / step_db;
      }
    });
    return -score.fraction;
  }

 private:
  /// The enveloped area pays for a sweet area that comes near the input's, since the full map would refuse a
  /// smaller one.
  [[nodiscard]] SoftShare score_of(const std::vector<double>& gains) const {
    const SoftArea area =
        soft_area(with_gains(input_, gains), listener_, seats_m_, softness_, input_sweet_db_.has_value());
    SoftShare sweet = in_db(area.sweet);
    if (!input_sweet_db_) return sweet;
    SoftShare score = in_db(area.enveloped);
    const PenaltyWithSlope penalty = sweet_area_penalty(*input_sweet_db_, sweet.fraction);
    score.fraction -= penalty.penalty_db;
    for (std::size_t l = 0; l < gains.size(); ++l)
      score.per_log_gain[l] += penalty.relief_per_db * sweet.per_log_gain[l];
    return score;
  }

  const Scene& input_;
  const Listener& listener_;
  const GainSpace& space_;
  std::span<const Vec3> seats_m_;
  double softness_;
  std::optional<double> input_sweet_db_;  ///< Only for the enveloped area.
};

std::vector<double> starting_levels(const Scene& input, const GainSpace& space, const StageCost& cost) {
  std::vector<double> best;
  double least = HUGE_VAL;
  for (const GainRule rule :
       {GainRule::file, GainRule::unity, GainRule::isotropic, GainRule::ellipsoid, GainRule::mode_match}) {
    SceneSettings settings = input.settings();
    settings.gains = rule;
    const auto levels_db = space.levels_near(gains_of(Scene(input.layout(), settings).layout()));
    if (const double value = cost(levels_db, {}); value < least) {
      least = value;
      best = levels_db;
    }
  }
  return best;
}

}  // namespace

std::vector<std::vector<double>> search_levels(const Scene& input, const Listener& listener,
                                               const GainSpace& space, const MapSettings& resolved,
                                               OptimizeGoal goal, const Progress& progress) {
  const std::vector<Vec3> seats_m = spread_seats(resolved, stages.back().seats);
  const auto cost_of = [&](const Stage& stage) {
    return StageCost(input, listener, space, seats_m, stage, goal);
  };
  std::vector<std::vector<double>> path{starting_levels(input, space, cost_of(stages[1]))};
  if (path[0].size() < 2 || space.max_gain_db() < 0.01) return path;

  double work = 0;
  for (const Stage& stage : stages) work += stage.seats * stage.evaluations;
  double done = 0;
  for (const Stage& stage : stages) {
    const Cost counted = [&, cost = cost_of(stage)](std::span<const double> levels_db,
                                                    std::span<double> gradient) {
      done += stage.seats;
      if (progress) progress(std::min(1.0, done / work));
      return cost(levels_db, gradient);
    };
    path.push_back(path.back());
    minimise(counted, path.back(),
             {.method = Search::gradient,
              .low = -space.max_gain_db(),
              .high = space.max_gain_db(),
              .most_evaluations = stage.evaluations,
              .last_step = 1e-3});
  }
  return path;
}

}  // namespace dsfs::detail
