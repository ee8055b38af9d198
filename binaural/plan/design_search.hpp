#pragma once

#include "binaural/optimize/guards.hpp"
#include "binaural/plan/pattern_search.hpp"

namespace dsfs::detail {

/// A design with its scene, and the summary of that scene's full map.
struct ScoredDesign {
  Design design;
  Scene scene;
  MapSummary summary;
  double merit = 0;  ///< That of merit_of(), less the costs of the worst block and of the misses.
};

/// Judges designs in two ways. A quick score ranks and improves them: it is a smooth estimate of the
/// enveloped share, from a few seats and with independent signals, less the guards' penalties. A full map
/// with the venue's own playback then has the last word. Results do not depend on the number of threads.
class DesignSearch {
 public:
  /// Returns a design's layout, or nothing if it breaks the site's rules. Several threads call it at once.
  using Builder = std::function<std::optional<BuiltDesign>(const Design&)>;

  struct Settings {
    SceneSettings scene;       ///< They must not replace the layouts' aims or gains.
    MapSettings map;           ///< They must be resolved.
    bool is_mirrored = false;  ///< The venue and all designs are the same on the left and on the right.
    /// This part of a score is the share of the worst block, and the rest is that of the whole audience.
    double weight_of_worst_block = 0;
  };

  DesignSearch(Settings settings, const Listener& listener, Builder build);

  /// From now on, the guards compare every design with this layout, which has as many loudspeakers, and with
  /// this summary of it. Until then they do not apply.
  void guard_from(const Layout& start, const MapSummary& summary, std::vector<bool> is_in_layer);

  /// Returns at most `count` of the designs, with the highest quick score first. It leaves out those that
  /// cannot be built, and takes designs with equal scores for one.
  [[nodiscard]] std::vector<Design> best_of(std::vector<Design> designs, std::size_t count) const;
  /// Runs jump_search() on the quick score.
  [[nodiscard]] Design after_jumps(const Design& design, const std::vector<double>& targets_m,
                                   const Progress& progress) const;
  /// Runs pattern_search() on it, maps the search's stages in full, and returns up to two that keep the
  /// guards.
  [[nodiscard]] std::vector<ScoredDesign> improved(const Design& design, const std::vector<SearchAxis>& axes,
                                                   int rounds, const Progress& progress) const;
  /// Computes a full map for each design, and returns those designs that keep the guards.
  [[nodiscard]] std::vector<ScoredDesign> mapped_within_guards(const std::vector<Design>& designs,
                                                               const Progress& progress) const;

 private:
  /// The quick score is taken at these seats.
  struct Sample {
    std::vector<Vec3> seats_m;
    std::vector<std::size_t> block_ends;  ///< Where each block's seats end.
    std::vector<double> weights;          ///< They add up to 1.
  };

  static Sample sample_for(const Settings& settings);
  [[nodiscard]] Scene with_independent_signals(Layout layout) const;
  [[nodiscard]] SmoothSummary smooth_summary_of(const Scene& scene) const;
  [[nodiscard]] std::vector<double> quick_scores(std::vector<Design>& designs) const;
  [[nodiscard]] Map full_map_of(const Scene& scene) const;
  [[nodiscard]] ScoredDesign scored(const BuiltDesign& built, const Scene& scene, const Map& map) const;

  Settings settings_;
  Listener listener_;
  Builder build_;
  Sample sample_;
  SmoothSummary smooth_start_;
  std::optional<Guards> guards_;
};

/// A search maps this many of its best starting designs in full, beside those that it improves.
inline constexpr std::size_t mapped_starting_designs = 3;

/// Picks the candidate that depends least on the model's errors: of those whose merit is within 0.02 of the
/// best, the one whose range has the highest low end. It gives up none of the best merit for a candidate
/// whose share is under `least_share`. There must be a candidate.
const ScoredDesign& most_robust(const std::vector<ScoredDesign>& candidates, double least_share = 0);

}  // namespace dsfs::detail
