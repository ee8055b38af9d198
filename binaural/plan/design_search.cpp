#include "binaural/plan/design_search.hpp"

#include <tbb/parallel_for.h>

#include <algorithm>
#include <numeric>

#include "binaural/cues/sparseness.hpp"
#include "binaural/map/blocks.hpp"
#include "binaural/map/cut.hpp"
#include "binaural/map/grid.hpp"
#include "binaural/map/shares.hpp"
#include "binaural/optimize/aim_guard.hpp"
#include "libdsfs/scene/inspect.hpp"

namespace dsfs::detail {
namespace {

constexpr double score_of_unbuildable = -1e9;

}  // namespace

// In a mirrored venue the left half tells of both, so it gets fewer seats that lie closer together. A small
// block gets more than its share, since its own result counts.
DesignSearch::Sample DesignSearch::sample_for(const Settings& settings) {
  constexpr double seats = 192;
  constexpr double seats_on_both_halves = 256;
  constexpr double least_share_of_block = 0.15;
  const std::vector<MapSettings> blocks = parts_of(settings.map);
  const double least_share = std::min(least_share_of_block, 1 / static_cast<double>(blocks.size()));
  Sample sample;
  for (const MapSettings& block : blocks) {
    const double share = mapped_area_m2(block) / mapped_area_m2(settings.map);
    const double count =
        std::round(std::max(share, least_share) * (settings.is_mirrored ? seats_on_both_halves : seats));
    const std::size_t first = sample.seats_m.size();
    for (const Vec3& seat_m : spread_seats(block, static_cast<std::size_t>(count))) {
      if (settings.is_mirrored && seat_m.y < 0) continue;
      sample.seats_m.push_back(seat_m);
      sample.weights.push_back(share / count);
    }
    if (sample.seats_m.size() > first) sample.block_ends.push_back(sample.seats_m.size());
  }
  const double sum = std::accumulate(sample.weights.begin(), sample.weights.end(), 0.0);
  for (double& weight : sample.weights) weight /= sum;
  return sample;
}

DesignSearch::DesignSearch(Settings settings, const Listener& listener, Builder build)
    : settings_(std::move(settings)),
      listener_(listener),
      build_(std::move(build)),
      sample_(sample_for(settings_)) {}

void DesignSearch::guard_from(const Layout& start, const MapSummary& summary, std::vector<bool> is_in_layer) {
  const Scene scene = with_independent_signals(start);
  smooth_start_ = smooth_summary_of(scene);
  guards_.emplace(guards_of_designs, scene, summary, std::move(is_in_layer));
}

Scene DesignSearch::with_independent_signals(Layout layout) const {
  SceneSettings settings = settings_.scene;
  settings.playback = Playback{};
  layout.warnings.clear();
  return Scene(std::move(layout), settings);
}

// Where feeds interfere, the grid also decides how many seats are counted, so it stays as it is.
Map DesignSearch::full_map_of(const Scene& scene) const {
  MapSettings settings = has_correlated_feeds(scene) ? settings_.map : cropped_to_audience(settings_.map);
  settings.progress = nullptr;
  return compute_map(scene, listener_, settings);
}

// Each of the verdict's thresholds becomes a soft step. The steps' widths are about half of the model's own
// errors, so that a seat which only just passes counts less.
SmoothSummary DesignSearch::smooth_summary_of(const Scene& scene) const {
  constexpr double sweet_width_in_log_jnds = 0.08;
  constexpr double surround_width_points = 3;
  const Verdict& verdict = listener_.model().verdict;
  const double factor = density_factor(scene.settings());
  const std::vector<MapPoint> seats =
      evaluate_seats(table_evaluator(scene, listener_.model()), sample_.seats_m);
  SmoothSummary summary{.lowest_block_fraction = 1};
  std::size_t first = 0;
  for (const std::size_t end : sample_.block_ends) {
    double enveloped_seats = 0;
    for (std::size_t i = first; i < end; ++i) {
      const MapPoint& seat = seats[i];
      const double weight = sample_.weights[i];
      const double sweet = soft_step(verdict.sweet_margin(seat.ic, seat.ild_db) / sweet_width_in_log_jnds);
      const double surrounded =
          soft_step(verdict.surround_margin(seat.direct_envelopment, factor) / surround_width_points);
      enveloped_seats += sweet * surrounded;
      summary.sweet_fraction += weight * sweet;
      summary.enveloped_fraction += weight * sweet * surrounded;
      summary.mean_direct_share += weight * seat.direct_share;
      summary.mean_direct_envelopment += weight * seat.direct_envelopment;
    }
    summary.lowest_block_fraction =
        std::min(summary.lowest_block_fraction, enveloped_seats / static_cast<double>(end - first));
    first = end;
  }
  return summary;
}

std::vector<double> DesignSearch::quick_scores(std::vector<Design>& designs) const {
  // A little of the direct envelopment gives the score a slope even where no seat is near to being enveloped.
  constexpr double share_per_point_of_envelopment = 3e-4;
  std::vector<double> scores(designs.size(), score_of_unbuildable);
  tbb::parallel_for(std::size_t{0}, designs.size(), [&](std::size_t i) {
    const std::optional<BuiltDesign> built = build_(designs[i]);
    if (!built) return;
    designs[i] = built->design;
    const Scene scene = with_independent_signals(built->layout);
    const SmoothSummary summary = smooth_summary_of(scene);
    const double share =
        std::lerp(summary.enveloped_fraction, summary.lowest_block_fraction, settings_.weight_of_worst_block);
    const double reward = share * (1 - cost_per_degree_of_miss * built->mean_miss_deg) +
                          share_per_point_of_envelopment * summary.mean_direct_envelopment;
    scores[i] = guards_ ? guards_->penalised(reward, scene, smooth_start_, summary) : reward;
  });
  return scores;
}

std::vector<Design> DesignSearch::best_of(std::vector<Design> designs, std::size_t count) const {
  const std::vector<double> scores = quick_scores(designs);
  std::vector<std::size_t> order(designs.size());
  std::iota(order.begin(), order.end(), 0);
  std::stable_sort(order.begin(), order.end(),
                   [&](std::size_t a, std::size_t b) { return scores[a] > scores[b]; });
  std::vector<Design> best;
  double previous_score = HUGE_VAL;
  for (const std::size_t i : order) {
    if (best.size() == count || scores[i] <= score_of_unbuildable) break;
    if (scores[i] != previous_score) best.push_back(designs[i]);
    previous_score = scores[i];
  }
  return best;
}

Design DesignSearch::after_jumps(const Design& design, const std::vector<double>& targets_m,
                                 const Progress& progress) const {
  const DesignScores scores_of = [this](std::vector<Design>& designs) { return quick_scores(designs); };
  return jump_search(design, targets_m, scores_of, progress);
}

// The last stage may suit the quick score better than it suits a full map, so the one halfway is mapped too.
// A stage that breaks a guard gives way to the one before it.
std::vector<ScoredDesign> DesignSearch::improved(const Design& design, const std::vector<SearchAxis>& axes,
                                                 int rounds, const Progress& progress) const {
  constexpr double searching_part_of_work = 0.85;
  constexpr std::size_t wanted = 2;
  const DesignScores scores_of = [this](std::vector<Design>& designs) { return quick_scores(designs); };
  std::vector<Design> stages =
      pattern_search(design, axes, rounds, scores_of, part_of(progress, 0, searching_part_of_work));
  std::vector<ScoredDesign> kept;
  while (!stages.empty() && kept.size() < wanted) {
    const double done = std::lerp(searching_part_of_work, 1, static_cast<double>(kept.size()) / wanted);
    const std::vector<ScoredDesign> found =
        mapped_within_guards({stages.back()}, part_of(progress, done, done));
    kept.insert(kept.end(), found.begin(), found.end());
    stages.resize(found.empty() ? stages.size() - 1 : stages.size() / 2);
  }
  return kept;
}

std::vector<ScoredDesign> DesignSearch::mapped_within_guards(const std::vector<Design>& designs,
                                                             const Progress& progress) const {
  std::vector<ScoredDesign> kept;
  for (std::size_t i = 0; i < designs.size(); ++i) {
    if (progress) progress(static_cast<double>(i) / static_cast<double>(designs.size()));
    const std::optional<BuiltDesign> built = build_(designs[i]);
    if (!built || (guards_ && !guards_->allow_layout(with_independent_signals(built->layout)))) continue;
    const Scene scene(built->layout, settings_.scene);
    const Map map = full_map_of(scene);
    if (!guards_ || guards_->allow_result(map.summary)) kept.push_back(scored(*built, scene, map));
  }
  return kept;
}

ScoredDesign DesignSearch::scored(const BuiltDesign& built, const Scene& scene, const Map& map) const {
  const double shortfall_of_worst_block = map.summary.enveloped_fraction - lowest_block_fraction(map);
  return {.design = built.design,
          .scene = scene,
          .summary = map.summary,
          .merit = merit_of(map.summary) - settings_.weight_of_worst_block * shortfall_of_worst_block -
                   cost_per_degree_of_miss * built.mean_miss_deg * map.summary.enveloped_fraction};
}

const ScoredDesign& most_robust(const std::vector<ScoredDesign>& candidates, double least_share) {
  constexpr double expendable_merit = 0.02;
  const auto has_less_merit = [](const ScoredDesign& a, const ScoredDesign& b) { return a.merit < b.merit; };
  const ScoredDesign* best = &*std::max_element(candidates.begin(), candidates.end(), has_less_merit);
  const double enough = best->merit - expendable_merit;
  for (const ScoredDesign& one : candidates) {
    const bool is_more_robust = one.summary.enveloped_range.low > best->summary.enveloped_range.low;
    if (is_more_robust && one.merit >= enough && one.summary.enveloped_fraction >= least_share) best = &one;
  }
  return *best;
}

}  // namespace dsfs::detail
