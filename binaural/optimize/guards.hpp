#pragma once

#include <string_view>

#include "binaural/optimize/ear_height_layer.hpp"
#include "dsfs/map.hpp"

// What a change must not give up in order to envelop more seats. Advice, both optimisers and the planner ask
// here, and none of them has a limit of its own. aim_guard.hpp has the guard on single loudspeakers.
namespace dsfs::detail {

/// More than this part of the mean direct share must stay, so that no change hands the loudspeakers' work to
/// the room.
inline constexpr double kept_part_of_direct_share = 0.5;
/// A larger area may cost this many points of the mean envelopment. Advice refuses a greater loss, and the
/// optimisers warn of it.
inline constexpr double most_envelopment_loss_points = 2;

/// Chooses among the guards. That of the direct share is always on.
struct GuardSet {
  bool sweet_area = false;        ///< The sweet area does not shrink.
  bool enveloped_area = false;    ///< The enveloped area does not shrink.
  bool ear_height_layer = false;  ///< The loudspeakers at ear height keep their share of the power.
  bool mean_envelopment = false;  ///< The mean envelopment loses no more than is tolerated.
};

inline constexpr GuardSet guards_of_advice{.mean_envelopment = true};
// Gains need no check of the ear-height layer, since GainSpace offers only those that keep its share.
inline constexpr GuardSet guards_of_gains_for_sweet_area{.sweet_area = true};
inline constexpr GuardSet guards_of_gains_for_enveloped_area{.sweet_area = true, .enveloped_area = true};
/// These hold for optimize_design() and for the planner.
inline constexpr GuardSet guards_of_designs{.sweet_area = true, .ear_height_layer = true};
/// Continues a message after "a change that keeps the layout's symmetry,".
inline constexpr std::string_view guards_of_designs_in_words =
    "its ear-height share, its sweet area, half of its direct share and its aims on the audience";

/// Means over a few seats, in which each seat counts as sweet or enveloped by a number from 0 to 1. Unlike a
/// map's summary, they change smoothly with the layout.
struct SmoothSummary {
  double enveloped_fraction = 0;
  double sweet_fraction = 0;
  double mean_direct_share = 0;
  double mean_direct_envelopment = 0;
  double lowest_block_fraction = 0;  ///< The enveloped share of the block that has the least.
};

/// Compares changes with the venue as it was. A change is allowed if both its layout and its result are.
class Guards {
 public:
  /// `scene` and `map` describe the venue before any change.
  Guards(const GuardSet& chosen, const Scene& scene, const Map& map)
      : Guards(chosen, scene, map.summary, at_ear_height_in(scene.layout())) {}
  /// This one is told which loudspeakers form the ear-height layer.
  Guards(const GuardSet& chosen, const Scene& scene, const MapSummary& summary,
         std::vector<bool> is_in_layer);

  /// Adds a second summary of the unchanged venue, for a caller that judges changes on a sample of the seats.
  /// The direct share must then hold against both the map and the sample.
  void add_sample_of_unchanged(const MapSummary& sample);

  /// Checks the guards that need no map, so a search can ask before it computes one. With the guard of the
  /// ear-height layer, the change must keep the loudspeakers' number and order.
  [[nodiscard]] bool allow_layout(const Scene& changed) const;
  /// Checks the guards on what the audience hears.
  [[nodiscard]] bool allow_result(const MapSummary& changed) const;

  /// Returns a design's score, which is in shares of the audience, less a penalty for each guard that the
  /// design breaks or comes near to. The penalties grow steadily, and so lead a search back.
  [[nodiscard]] double penalised(double score, const Scene& changed, const SmoothSummary& before,
                                 const SmoothSummary& after) const;

 private:
  /// Returns how much of its share the ear-height layer has lost: 0 if none, or if it is not guarded.
  [[nodiscard]] double loss_of_layer(const Scene& changed) const;

  GuardSet chosen_;
  MapSummary before_;
  std::optional<EarHeightLayer> layer_;  ///< Empty unless it is guarded.
};

/// A penalty for a search that follows gradients, on a score in dB.
struct PenaltyWithSlope {
  double penalty_db = 0;
  double relief_per_db = 0;  ///< How fast the penalty falls as the guarded value rises.
};

/// Returns the penalty on gains whose smooth sweet share comes near to the input's, or falls below it. Both
/// shares are given as levels.
PenaltyWithSlope sweet_area_penalty(double before_db, double after_db);

/// Says what an optimiser has changed, which decides the wording of a warning.
enum class Changed { gains, design };

/// Warns if the mean envelopment has lost more than is tolerated.
Warnings check_envelopment_loss(const MapSummary& before, const MapSummary& after, Changed changed);

}  // namespace dsfs::detail
