#include "dsfs/optimize.hpp"

#include <fmt/core.h>
#include <tbb/parallel_for.h>

#include <algorithm>

#include "binaural/map/cut.hpp"
#include "binaural/map/grid.hpp"
#include "binaural/optimize/gain_space.hpp"
#include "libdsfs/io/numbers.hpp"
#include "libdsfs/limits.hpp"
#include "libdsfs/math/minimise.hpp"
#include "libdsfs/math/vector.hpp"
#include "libdsfs/scene/model.hpp"

namespace dsfs {
namespace {

using namespace detail;

/// The sweet area has flat stretches and steps. The search follows a soft count of seats, which then hardens.
struct Stage {
  int seats;
  double softness;  ///< The excess over the JND, in nepers, at which a seat counts 27 %.
  double first_step_db;
  int evaluations_per_control;
};
constexpr std::array stages{Stage{240, 0.35, 2, 22}, Stage{480, 0.12, 1, 18}, Stage{960, 0.04, 0.4, 10}};

/// Evenly spread, but not in rows, by Roberts's R2 sequence. Any first part of them is even too.
std::vector<Vec3> spread_seats(const MapSettings& settings, std::size_t count) {
  const auto [low, high] = settings.extent.value();
  const Polygon audience = clip_polygon(settings.audience_m, {low.x, high.x}, {low.y, high.y});
  const Extent box = bounding_box(audience);
  std::vector<Vec3> seats_m;
  for (int i = 1; seats_m.size() < count && i < 1'000'000; ++i) {
    const Vec2 point{std::lerp(box.low_m.x, box.high_m.x, std::fmod(i * 0.7548776662466927, 1)),
                     std::lerp(box.low_m.y, box.high_m.y, std::fmod(i * 0.5698402909980532, 1))};
    if (polygon_contains(audience, point)) seats_m.push_back(Cut(settings).to_room(point));
  }
  return seats_m;
}

class GainSearch {
 public:
  GainSearch(const Scene& input, const Listener& listener, const GainSpace& space,
             const MapSettings& resolved)
      : input_(input),
        listener_(listener),
        space_(space),
        seats_m_(spread_seats(resolved, stages.back().seats)) {}

  /// The best of the input and the paper's rules.
  [[nodiscard]] std::vector<double> starting_levels() const {
    std::vector<double> best = space_.levels_near(gains_of(input_.layout()));
    for (const GainRule rule :
         {GainRule::unity, GainRule::isotropic, GainRule::ellipsoid, GainRule::mode_match}) {
      SceneSettings settings = input_.settings();
      settings.gains = rule;
      const auto levels_db = space_.levels_near(gains_of(Scene(input_.layout(), settings).layout()));
      if (soft_fraction(levels_db, stages[1]) > soft_fraction(best, stages[1])) best = levels_db;
    }
    return best;
  }

  /// `count` is called for each evaluation.
  [[nodiscard]] std::vector<double> improve(const std::vector<double>& levels_db, const Stage& stage,
                                            double max_gain_db, const std::function<void()>& count) const {
    std::vector<double> controls_db = space_.controls_of(levels_db);
    const Cost cost = [&](std::span<const double> x, std::span<double> /*gradient*/) {
      count();
      return -std::log(soft_fraction(space_.moved(levels_db, x), stage) + 1e-30);
    };
    minimise(cost, controls_db,
             {.low = -max_gain_db,
              .high = max_gain_db,
              .most_evaluations = evaluations(stage),
              .first_step = std::min(stage.first_step_db, max_gain_db / 2),
              .last_step = 0.01});
    return space_.moved(levels_db, controls_db);
  }

  [[nodiscard]] int evaluations(const Stage& stage) const {
    return stage.evaluations_per_control * static_cast<int>(space_.controls() + 4);
  }

 private:
  [[nodiscard]] double soft_fraction(std::span<const double> levels_db, const Stage& stage) const {
    const auto gains = space_.gains(levels_db);
    if (!gains) return 0;
    const Scene scene = with_gains(input_, *gains);
    const SeatEvaluator evaluate = table_evaluator(scene, listener_);
    std::vector<MapPoint> points(std::min<std::size_t>(stage.seats, seats_m_.size()));
    tbb::parallel_for(std::size_t{0}, points.size(), std::size_t{batch_seats}, [&](std::size_t first) {
      const std::size_t count = std::min<std::size_t>(batch_seats, points.size() - first);
      evaluate(std::span(seats_m_).subspan(first, count), std::span(points).subspan(first, count));
    });
    const ListenerSettings& jnd = listener_.settings();
    double sum = 0;
    for (const MapPoint& point : points)
      sum += 1 / (1 + std::pow(std::max(point.ic / jnd.ic_jnd, point.ild_db / jnd.ild_jnd_db),
                               1 / stage.softness));
    return sum / stage.seats;
  }

  const Scene& input_;
  const Listener& listener_;
  const GainSpace& space_;
  std::vector<Vec3> seats_m_;
};

/// The start, and the levels after each stage.
std::vector<std::vector<double>> search(const GainSearch& gain_search, const GainSpace& space,
                                        const OptimizeSettings& settings) {
  std::vector<std::vector<double>> path{gain_search.starting_levels()};
  if (space.controls() < 2 || settings.max_gain_db < 0.01) return path;
  double work = 0;
  for (const Stage& stage : stages) work += stage.seats * gain_search.evaluations(stage);
  double done = 0;
  for (const Stage& stage : stages) {
    path.push_back(gain_search.improve(path.back(), stage, settings.max_gain_db, [&] {
      done += stage.seats;
      if (settings.map.progress) settings.map.progress(std::min(1.0, done / work));
    }));
  }
  return path;
}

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

  const GainSpace space(scene, settings.map.audience_m, settings.max_gain_db);
  bool changed = false;
  for (const auto& levels_db : search(GainSearch(scene, listener, space, before.settings), space, settings)) {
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
  if (changed) return best;
  best.warnings.push_back(
      {"gains_unchanged",
       fmt::format("no gains within {:g} dB that keep the layout's symmetry and its ear-height share "
                   "give a larger sweet area. The input's stay, and span {:.1f} dB",
                   2 * settings.max_gain_db, input_span_db)});
  return best;
}

}  // namespace

Optimization optimize_gains(const Scene& scene, const Listener& listener, const OptimizeSettings& settings) {
  require_within(settings.max_gain_db, "the largest gain in dB", {0, 30});
  require_within(static_cast<double>(scene.layout().loudspeakers.size()),
                 "the number of loudspeakers to optimise", {1, limits::optimised_loudspeakers});
  std::optional<Optimization> result;
  with_threads(settings.map.threads, [&] { result = optimize_in_arena(scene, listener, settings); });
  return std::move(result).value();
}

}  // namespace dsfs
