#pragma once

#include "binaural/optimize/guards.hpp"
#include "binaural/plan/pattern_search.hpp"

namespace dsfs::detail {

/// A design with its scene, and the summary of that scene's full map.
struct ScoredDesign {
  Design design;
  Scene scene;
  MapSummary summary;
};

/// Judges designs in two ways. A quick score ranks and improves them: it is a smooth estimate of the
/// enveloped share, from a few seats and with independent signals, less the guards' penalties. A full map
/// with the venue's own playback then has the last word. Results do not depend on the number of threads.
class DesignSearch {
 public:
  /// Returns a design's layout, or nothing if it breaks the site's rules. Several threads call it at once.
  using Builder = std::function<std::optional<Layout>(const Design&)>;

  struct Settings {
    SceneSettings scene;       ///< They must not replace the layouts' aims or gains.
    MapSettings map;           ///< They must be resolved.
    bool is_mirrored = false;  ///< The venue and all designs are the same on the left and on the right.
  };

  /// The guards compare every design with the layout `start`, which has as many loudspeakers.
  DesignSearch(Settings settings, const Listener& listener, Builder build, const Layout& start);

  [[nodiscard]] const MapSummary& summary_of_start() const { return map_of_start_.summary; }

  /// Returns at most `count` of the designs, with the highest quick score first. It leaves out those that
  /// cannot be built, and takes designs with equal scores for one.
  [[nodiscard]] std::vector<Design> best_of(const std::vector<Design>& designs, std::size_t count) const;
  /// Runs pattern_search() on the quick score.
  [[nodiscard]] std::vector<Design> improved(const Design& design, const std::vector<SearchAxis>& axes,
                                             int rounds, const Progress& progress) const;
  /// Computes a full map for each design, and returns those designs that keep the guards.
  [[nodiscard]] std::vector<ScoredDesign> mapped_within_guards(const std::vector<Design>& designs,
                                                               const Progress& progress) const;

 private:
  [[nodiscard]] Scene with_independent_signals(Layout layout) const;
  [[nodiscard]] SmoothSummary smooth_summary_of(const Scene& scene) const;
  [[nodiscard]] std::vector<double> quick_scores(const std::vector<Design>& designs) const;
  [[nodiscard]] Map full_map_of(const Scene& scene) const;

  Settings settings_;
  Listener listener_;
  Builder build_;
  std::vector<Vec3> seats_m_;  ///< The quick score is taken at these.
  Map map_of_start_;
  Scene independent_start_;
  SmoothSummary smooth_start_;
  Guards guards_;
};

/// A search maps this many of its best starting designs in full, beside those that it improves.
inline constexpr std::size_t mapped_starting_designs = 2;

/// Picks the candidate that depends least on the model's errors: of those whose enveloped share is within
/// 0.02 of the best, the one whose range has the highest low end. It gives up none of the best share for a
/// candidate under `least_share`. There must be a candidate.
const ScoredDesign& most_robust(const std::vector<ScoredDesign>& candidates, double least_share = 0);

}  // namespace dsfs::detail
