#include "binaural/plan/design_search.hpp"

#include <tbb/parallel_for.h>

#include <algorithm>
#include <numeric>

#include "binaural/map/cut.hpp"
#include "binaural/map/grid.hpp"
#include "binaural/map/shares.hpp"

namespace dsfs::detail {
namespace {

constexpr double score_of_unbuildable = -1e9;

/// In a mirrored venue the left half tells of both, so it gets fewer seats that lie closer together.
std::vector<Vec3> seats_for_quick_score(const DesignSearch::Settings& settings) {
  constexpr std::size_t seats = 192;
  constexpr std::size_t seats_per_half = 128;
  if (!settings.is_mirrored) return spread_seats(settings.map, seats);
  std::vector<Vec3> seats_m = spread_seats(settings.map, 2 * seats_per_half);
  std::erase_if(seats_m, [](Vec3 seat_m) { return seat_m.y < 0; });
  return seats_m;
}

}  // namespace

DesignSearch::DesignSearch(Settings settings, const Listener& listener, Builder build, const Layout& start)
    : settings_(std::move(settings)),
      listener_(listener),
      build_(std::move(build)),
      seats_m_(seats_for_quick_score(settings_)),
      map_of_start_(full_map_of(Scene(start, settings_.scene))),
      independent_start_(with_independent_signals(start)),
      smooth_start_(smooth_summary_of(independent_start_)),
      guards_(guards_of_designs, independent_start_, map_of_start_) {}

Scene DesignSearch::with_independent_signals(Layout layout) const {
  SceneSettings settings = settings_.scene;
  settings.playback = Playback{};
  layout.warnings.clear();
  return Scene(std::move(layout), settings);
}

Map DesignSearch::full_map_of(const Scene& scene) const {
  MapSettings settings = cropped_to_audience(settings_.map);
  settings.progress = nullptr;
  return compute_map(scene, listener_, settings);
}

// Each of the verdict's thresholds becomes a soft step. The steps' widths are about half of the model's own
// errors, so that a seat which only just passes counts less.
SmoothSummary DesignSearch::smooth_summary_of(const Scene& scene) const {
  constexpr double sweet_width_in_log_jnds = 0.08;
  constexpr double surround_width_points = 3;
  const Verdict& verdict = listener_.model().verdict;
  const double weight = 1 / static_cast<double>(seats_m_.size());
  SmoothSummary summary;
  for (const MapPoint& seat : evaluate_seats(table_evaluator(scene, listener_.model()), seats_m_)) {
    const double sweet = soft_step(verdict.sweet_margin(seat.ic, seat.ild_db) / sweet_width_in_log_jnds);
    const double surrounded =
        soft_step(verdict.surround_margin(seat.direct_envelopment) / surround_width_points);
    summary.sweet_fraction += weight * sweet;
    summary.enveloped_fraction += weight * sweet * surrounded;
    summary.mean_direct_share += weight * seat.direct_share;
    summary.mean_direct_envelopment += weight * seat.direct_envelopment;
  }
  return summary;
}

std::vector<double> DesignSearch::quick_scores(const std::vector<Design>& designs) const {
  // A little of the direct envelopment gives the score a slope even where no seat is near to being enveloped.
  constexpr double share_per_point_of_envelopment = 3e-4;
  std::vector<double> scores(designs.size(), score_of_unbuildable);
  tbb::parallel_for(std::size_t{0}, designs.size(), [&](std::size_t i) {
    const std::optional<Layout> layout = build_(designs[i]);
    if (!layout) return;
    const Scene scene = with_independent_signals(*layout);
    const SmoothSummary summary = smooth_summary_of(scene);
    const double reward =
        summary.enveloped_fraction + share_per_point_of_envelopment * summary.mean_direct_envelopment;
    scores[i] = guards_.penalised(reward, scene, smooth_start_, summary);
  });
  return scores;
}

std::vector<Design> DesignSearch::best_of(const std::vector<Design>& designs, std::size_t count) const {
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

std::vector<Design> DesignSearch::improved(const Design& design, const std::vector<SearchAxis>& axes,
                                           int rounds, const Progress& progress) const {
  const DesignScores scores_of = [this](const std::vector<Design>& designs) { return quick_scores(designs); };
  return pattern_search(design, axes, rounds, scores_of, progress);
}

std::vector<ScoredDesign> DesignSearch::mapped_within_guards(const std::vector<Design>& designs,
                                                             const Progress& progress) const {
  std::vector<ScoredDesign> kept;
  for (std::size_t i = 0; i < designs.size(); ++i) {
    if (progress) progress(static_cast<double>(i) / static_cast<double>(designs.size()));
    const std::optional<Layout> layout = build_(designs[i]);
    if (!layout || !guards_.allow_layout(with_independent_signals(*layout))) continue;
    const Scene scene(*layout, settings_.scene);
    const MapSummary summary = full_map_of(scene).summary;
    if (guards_.allow_result(summary))
      kept.push_back({.design = designs[i], .scene = scene, .summary = summary});
  }
  return kept;
}

const ScoredDesign& most_robust(const std::vector<ScoredDesign>& candidates, double least_share) {
  constexpr double expendable_share = 0.02;
  const auto has_less_merit = [](const ScoredDesign& a, const ScoredDesign& b) {
    return merit_of(a.summary) < merit_of(b.summary);
  };
  const ScoredDesign* best = &*std::max_element(candidates.begin(), candidates.end(), has_less_merit);
  const double enough = std::max(best->summary.enveloped_fraction - expendable_share, least_share);
  for (const ScoredDesign& one : candidates) {
    const bool is_more_robust = one.summary.enveloped_range.low > best->summary.enveloped_range.low;
    if (is_more_robust && one.summary.enveloped_fraction >= enough) best = &one;
  }
  return *best;
}

}  // namespace dsfs::detail
