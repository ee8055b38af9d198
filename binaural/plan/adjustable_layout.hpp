#pragma once

#include "binaural/plan/pattern_search.hpp"
#include "binaural/plan/site.hpp"

namespace dsfs::detail {

/// What an optimisation may change.
struct FreeParameters {
  bool gains = true;
  bool aims = false;
  bool heights = false;
  std::vector<bool> members;  ///< Says for each loudspeaker of the layout whether it may change.
  Interval heights_m;         ///< The range of free heights, above the nearest ears.
};

/// An existing layout whose free parameters a design sets. Each loudspeaker keeps its spot in the floor plan,
/// muted ones do not change, and symmetric partners share one mounting.
class AdjustableLayout {
 public:
  /// `installed` is the scene's layout with every aim filled in, and `resolved` holds its audience. Throws
  /// InputError.
  AdjustableLayout(const Scene& scene, Layout installed, const MapSettings& resolved,
                   const ListenerSettings& listener, FreeParameters free, double max_gain_db);

  /// Returns whether the venue is the same on the left and on the right.
  [[nodiscard]] bool is_mirrored() const { return is_mirrored_; }
  /// Returns the design's layout, or nothing if it breaks the site's rules.
  [[nodiscard]] std::optional<Layout> build(const Design& design) const;
  /// Returns the layout as it is, and its variants at the usual heights and aims as far as those are free.
  [[nodiscard]] std::vector<Design> starting_designs() const;
  [[nodiscard]] std::vector<SearchAxis> search_axes() const;

 private:
  /// The places in the layout of the loudspeakers that share one mounting.
  using Partners = std::vector<std::size_t>;

  [[nodiscard]] Mounting present_mounting(const Partners& partners) const;
  [[nodiscard]] bool keeps_spacing(const Layout& changed) const;

  Scene scene_;
  Layout installed_;
  Site site_;
  FreeParameters free_;
  double max_gain_db_;
  double reference_level_db_;  ///< A mounting's level counts from this one.
  bool is_mirrored_;
  std::vector<Partners> partners_;  ///< There is one entry for each of a design's mountings.
};

}  // namespace dsfs::detail
