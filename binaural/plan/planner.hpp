#pragma once

#include "binaural/plan/planned_layout.hpp"

namespace dsfs::detail {

struct PlanSettings {
  Layout given;         ///< These loudspeakers stay as they are. There may be none.
  SceneSettings scene;  ///< They must not replace the loudspeakers' aims or gains.
  MapSettings map;      ///< The seats that the plan is for.
  /// Every block, if `map` has only one of them. Loudspeakers are aimed at these and keep clear of them.
  std::optional<MapSettings> whole_audience;
  /// Each new loudspeaker is a copy of this one, with a position, an aim, a gain and a channel of its own. It
  /// must not be rolled, since its copies serve as each other's mirror images.
  Loudspeaker kind;
  std::optional<int> boxes;  ///< With these, each is a column that is curved for the seats in front of it.
  std::vector<Support> supports{Support{}};  ///< Where the new ones may hang.
  InstallationRules rules;
  double max_gain_db = 6;  ///< New gains stay within this of the given loudspeakers' mean level.
};

struct Plan {
  int count = 0;  ///< Of the new loudspeakers.
  ScoredDesign best;
  /// The best result of as many at equal distances and levels, over the heights and aims that were tried.
  MapSummary evenly_spaced;
  bool is_mirrored = false;  ///< Whether the design's mountings stand for pairs.
};

/// Finds positions, heights, aims and gains for new loudspeakers, which follow the given ones in each layout.
/// If the whole venue is the same on the left and on the right, so is every plan that can be.
class Planner {
 public:
  /// Throws an InputError for a bad room, audience or path, and for given loudspeakers that do not fit the
  /// room.
  Planner(PlanSettings settings, const Listener& listener);

  Planner(const Planner&) = delete;
  Planner& operator=(const Planner&) = delete;
  ~Planner() = default;

  /// Those about where the new loudspeakers may hang.
  [[nodiscard]] const Warnings& warnings() const { return warnings_; }
  /// Throws an InputError that names the rule, if so many new loudspeakers cannot be hung and aimed.
  void require_space_for(int count) const { static_cast<void>(start_for(count)); }
  /// Plans `count` new loudspeakers with this many rounds of search. `smaller` is null, or this planner's
  /// plan for fewer, which then serves as a second start. Throws an InputError if the count does not fit, or
  /// if the scene's settings do not suit the new loudspeakers.
  [[nodiscard]] Plan plan(int count, const Plan* smaller, int rounds, const Progress& progress) const;

 private:
  struct Start {
    const PlannedLayout* layout;
    BuiltDesign plainest;  ///< The first even spacing that can be built, as low as possible.
  };

  [[nodiscard]] bool is_venue_mirrored() const;
  [[nodiscard]] Start start_for(int count) const;
  [[noreturn]] void reject(int count) const;

  PlanSettings settings_;
  Listener listener_;
  std::shared_ptr<const Enclosure> enclosure_;  ///< It is null where there are no walls.
  MapSettings resolved_map_;
  MapSettings resolved_audience_;
  Site site_;
  Aimer aimer_;
  Warnings warnings_;
  std::vector<PlannedLayout> layouts_;  ///< That with pairs comes first, if the venue is mirrored.
};

}  // namespace dsfs::detail
