#pragma once

#include "binaural/plan/aimer.hpp"
#include "binaural/plan/design_search.hpp"
#include "binaural/plan/mounting_track.hpp"

namespace dsfs::detail {

/// The new gains lie within `max_gain_db` of a level that is `make_up_db` above the given loudspeakers' mean.
struct GainRange {
  double max_gain_db = 0;
  double make_up_db = 0;
};

/// The given loudspeakers, and new ones that a design hangs along a track.
class PlannedLayout {
 public:
  /// The layout, the site and the aimer must outlive this. With `is_mirrored`, the track is the left half,
  /// and each mounting off the axis stands for a pair.
  PlannedLayout(const Layout& given, const Site& site, const Aimer& aimer, MountingTrack track,
                bool is_mirrored, const GainRange& gains);

  [[nodiscard]] bool is_mirrored() const { return is_mirrored_; }
  [[nodiscard]] const MountingTrack& track() const { return track_; }

  /// Returns nothing if one of the new loudspeakers finds no place or no aim.
  [[nodiscard]] std::optional<BuiltDesign> build(const Design& design) const;

  /// Returns several even spacings at the lowest height, the plainest first. Some may not be buildable.
  [[nodiscard]] std::vector<Design> even_spacings(int count) const;
  /// Returns each spacing at several heights and with several aims, the lowest first.
  [[nodiscard]] std::vector<Design> starting_designs(const std::vector<Design>& spacings) const;
  /// Adds `more` loudspeakers at the lowest gain, in the track's widest gaps. Returns nothing if they do not
  /// fit.
  [[nodiscard]] std::optional<Design> with_more(Design design, int more) const;
  [[nodiscard]] std::vector<SearchAxis> search_axes(int count, bool are_columns) const;
  /// Returns distances along the track to which a loudspeaker may jump. There are none if it is a single run,
  /// along which every place can be reached by sliding.
  [[nodiscard]] std::vector<double> jump_targets_m() const;

 private:
  struct Hanging {
    Loudspeaker loudspeaker;
    Mounting mounting;  ///< As it came to hang.
    double miss_deg = 0;
  };

  [[nodiscard]] bool is_pair(const Mounting& mounting) const { return is_mirrored_ && !mounting.is_on_axis; }
  [[nodiscard]] bool has_space_for(const Mounting& mounting, Vec3 position_m,
                                   std::span<const Loudspeaker> others) const;
  [[nodiscard]] std::optional<Hanging> hang(const Mounting& mounting, Aiming aiming,
                                            std::span<const Loudspeaker> others) const;
  [[nodiscard]] Vec3 position_of(const Mounting& mounting) const;
  [[nodiscard]] std::vector<Design> spacings_of_pairs(int count, double length_m) const;
  [[nodiscard]] std::vector<Design> spacings_of_singles(int count, double length_m) const;

  const Layout& given_;
  const Site& site_;
  const Aimer& aimer_;
  MountingTrack track_;
  bool is_mirrored_;
  double max_gain_db_;
  double reference_gain_;  ///< A mounting's level counts from this gain.
};

}  // namespace dsfs::detail
