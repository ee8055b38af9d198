#pragma once

#include "binaural/plan/design_search.hpp"
#include "binaural/plan/mounting_path.hpp"

namespace dsfs::detail {

struct PlanSettings {
  Layout given;  ///< These stay as they are. There may be none.
  SceneSettings scene;
  MapSettings map;
  Loudspeaker kind;  ///< Of the new ones.
  Polygon path_m;    ///< Empty for the walls.
  Interval heights_m;
  double max_gain_db = 6;
};

struct Plan {
  int count = 0;
  ScoredDesign best;
  MapSummary evenly_spaced;  ///< At the lowest height, and aimed at the central seat.
};

/// Finds positions, heights, aims and gains for new loudspeakers, which follow the given ones in each layout.
class Planner {
 public:
  /// Throws InputError.
  Planner(PlanSettings brief, const Listener& listener);

  /// Throws an InputError if so many do not fit.
  void require_space_for(int count) const;
  /// `smaller` is a plan for fewer, which this one also starts from. Throws an InputError if the count does
  /// not fit.
  [[nodiscard]] Plan plan(int count, const Plan* smaller, int rounds, const Progress& progress) const;

 private:
  [[nodiscard]] std::optional<Vec3> place_for(const Knobs& knobs, std::span<const Loudspeaker> others) const;
  [[nodiscard]] std::optional<Layout> build(const Design& design) const;
  [[nodiscard]] std::vector<Design> even_spacings(int count) const;
  [[nodiscard]] std::vector<Design> seeds(const std::vector<Design>& spacings) const;
  [[nodiscard]] std::optional<Design> with_more(Design design, int more) const;

  PlanSettings brief_;
  Listener listener_;
  Scene sketch_;  ///< The given loudspeakers, and one at the central seat.
  Site site_;
  MountingPath rail_;
  bool is_mirrored_;
  double gain_ = 1;  ///< The mean of the given ones.
};

}  // namespace dsfs::detail
