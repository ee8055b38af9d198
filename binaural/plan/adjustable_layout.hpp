#pragma once

#include <deque>

#include "binaural/plan/aimer.hpp"
#include "binaural/plan/pattern_search.hpp"

namespace dsfs::detail {

/// What an optimisation may change.
struct FreeParameters {
  bool gains = true;
  bool aims = false;
  bool heights = false;
  std::vector<bool> members;  ///< Says for each loudspeaker of the layout whether it may change.
  InstallationRules rules;    ///< For the loudspeakers that move or turn.
  /// Resolved settings with every block, if the map has only one of them.
  std::optional<MapSettings> whole_audience;
};

/// An existing layout whose free parameters a design sets. Each loudspeaker keeps its spot in the floor plan,
/// muted ones do not change, and symmetric partners share one mounting.
class AdjustableLayout {
 public:
  /// `installed` is the scene's layout with every aim filled in, and `settings` replace none of its values.
  /// `resolved` holds its audience. Throws InputError.
  AdjustableLayout(const Scene& scene, Layout installed, const SceneSettings& settings,
                   const MapSettings& resolved, const ListenerSettings& listener, FreeParameters free,
                   double max_gain_db);
  AdjustableLayout(const AdjustableLayout&) = delete;
  AdjustableLayout& operator=(const AdjustableLayout&) = delete;
  ~AdjustableLayout() = default;

  /// Returns whether the venue is the same on the left and on the right.
  [[nodiscard]] bool is_mirrored() const { return is_mirrored_; }
  /// Returns the design's layout, or nothing if it breaks the site's rules.
  [[nodiscard]] std::optional<BuiltDesign> build(const Design& design) const;
  /// Says which rule keeps the layout from being built as it is, with free heights moved into their range.
  [[nodiscard]] std::string describe_obstacle() const;
  /// Returns the layout as it is, and its variants at the usual heights and aims as far as those are free.
  [[nodiscard]] std::vector<Design> starting_designs() const;
  [[nodiscard]] std::vector<SearchAxis> search_axes() const;

 private:
  /// The places in the layout of the loudspeakers that share one mounting.
  using Partners = std::vector<std::size_t>;

  struct Hanging {
    std::optional<Vec3> position_m;
    Rule last_broken = Rule::in_room;  ///< If there is no position.
  };

  [[nodiscard]] Mounting present_mounting(const Partners& partners) const;
  [[nodiscard]] Hanging hang(std::size_t loudspeaker, double height_m) const;
  [[nodiscard]] bool move(const Partners& partners, Mounting& mounting, Layout& layout) const;
  /// Returns the miss, or nothing if no aim keeps the guard.
  [[nodiscard]] std::optional<double> aim(const Partners& partners, Aiming aiming, Mounting& mounting,
                                          Layout& layout) const;

  Layout installed_;
  Site site_;
  FreeParameters free_;
  double max_gain_db_;
  double reference_level_db_;  ///< A mounting's level counts from this one.
  bool is_mirrored_;
  std::vector<Partners> partners_;  ///< There is one entry for each of a design's mountings.

  // There is one entry for each loudspeaker.
  std::vector<double> lengths_m_;
  std::vector<Exemptions> exemptions_;
  std::vector<double> ears_z_m_;  ///< Its height counts from there.
  std::deque<Aimer> aimers_;
};

}  // namespace dsfs::detail
