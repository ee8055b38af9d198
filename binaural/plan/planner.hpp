#pragma once

#include "binaural/plan/design_search.hpp"
#include "binaural/plan/mounting_path.hpp"

namespace dsfs::detail {

struct PlanSettings {
  Layout given;         ///< These loudspeakers stay as they are. There may be none.
  SceneSettings scene;  ///< They must not replace the loudspeakers' aims or gains.
  MapSettings map;
  /// Each new loudspeaker is a copy of this one, with a position, an aim, a gain and a channel of its own. It
  /// must not be rolled, since its copies serve as each other's mirror images.
  Loudspeaker kind;
  Polygon path_m;          ///< Where the new ones may hang. If it is empty, they hang along the walls.
  Interval heights_m;      ///< Above the nearest ears.
  double max_gain_db = 6;  ///< New gains stay within this of the given loudspeakers' mean level.
};

struct Plan {
  int count = 0;  ///< Of the new loudspeakers.
  ScoredDesign best;
  /// The result of as many at equal distances and the lowest height, aimed at the central seat. The guards
  /// compare every plan with it.
  MapSummary evenly_spaced;
};

/// Finds positions, heights, aims and gains for new loudspeakers, which follow the given ones in each layout.
/// If the whole venue is the same on the left and on the right, so is every plan.
class Planner {
 public:
  /// Throws an InputError for a bad room, audience or path, and for given loudspeakers that do not fit the
  /// room.
  Planner(PlanSettings settings, const Listener& listener);

  /// Throws an InputError if so many new loudspeakers do not fit on the path.
  void require_space_for(int count) const;
  /// Plans `count` new loudspeakers with this many rounds of search. `smaller` is null, or this planner's
  /// plan for fewer, which then serves as a second start. Throws an InputError if the count does not fit, or
  /// if the scene's settings do not suit the new loudspeakers.
  [[nodiscard]] Plan plan(int count, const Plan* smaller, int rounds, const Progress& progress) const;

 private:
  /// Returns whether the mounting stands for two loudspeakers, which are mirror images.
  [[nodiscard]] bool is_pair(const Mounting& mounting) const { return is_mirrored_ && !mounting.is_on_axis; }
  [[nodiscard]] std::optional<Vec3> position_for(const Mounting& mounting,
                                                 std::span<const Loudspeaker> others) const;
  [[nodiscard]] bool has_space_for_image(Vec3 position_m, std::span<const Loudspeaker> others) const;
  /// Returns the given loudspeakers and the design's, or nothing if one of those finds no place.
  [[nodiscard]] std::optional<Layout> build(const Design& design) const;

  /// Returns those of several even spacings that can be built, the plainest first.
  [[nodiscard]] std::vector<Design> even_spacings(int count) const;
  /// Returns each spacing at several heights and with several aims.
  [[nodiscard]] std::vector<Design> starting_designs(const std::vector<Design>& spacings) const;
  /// Adds `more` loudspeakers at the lowest gain, in the path's widest gaps. Returns nothing if they do not
  /// fit.
  [[nodiscard]] std::optional<Design> with_more(Design design, int more) const;
  [[nodiscard]] std::vector<SearchAxis> search_axes(int count) const;

  PlanSettings settings_;
  Listener listener_;
  std::shared_ptr<const Enclosure> enclosure_;  ///< It is null where there are no walls.
  MapSettings resolved_map_;
  Site site_;
  MountingPath path_;
  bool is_mirrored_;
  double reference_gain_;  ///< A mounting's level counts from this gain.
};

}  // namespace dsfs::detail
