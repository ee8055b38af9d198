#pragma once

#include <mutex>

#include "binaural/plan/site.hpp"

namespace dsfs::detail {

/// The aim that a design asks for.
struct AimWish {
  Aiming aiming = Aiming::own;
  double turn_deg = 0;
  double tilt_deg = 0;
};

/// A loudspeaker within the aims' guard, with the wish that would have led straight to it.
struct Aimed {
  Loudspeaker loudspeaker;
  AimWish wish;
  double miss_deg = 0;  ///< It is 0 where the guard does not apply.
};

/// Aims one loudspeaker from wherever a search puts it, in whole degrees. A wish beyond the guard is pulled
/// back to its edge, so that every design of a search keeps the guard. Results are kept, since most trials
/// move another loudspeaker. Several threads may use it at once.
class Aimer {
 public:
  struct Settings {
    Loudspeaker loudspeaker;  ///< Aiming::own reads its aim.
    SceneSettings scene;      ///< They must not replace its aim.
    AimLimits limits;
    std::optional<int> boxes;  ///< With these, it is a column that is curved for the seats on its bearing.
    /// Set for a new loudspeaker. A column then moves forwards until its tilted chain is clear of the walls.
    bool is_new = false;
  };

  /// The site must outlive this.
  Aimer(const Site& site, Settings settings) : site_(site), settings_(std::move(settings)) {}

  /// Returns nothing if no aim from there keeps the guard. `with_image` asks the same of its mirror image.
  [[nodiscard]] std::optional<Aimed> aimed(Vec3 position_m, const AimWish& wish, bool with_image) const;
  /// Returns whether it keeps the guard from there with its own aim, as that is.
  [[nodiscard]] bool can_keep_aim(Vec3 position_m) const;

 private:
  struct Angles {
    double azimuth_deg = 0;
    double elevation_deg = 0;
  };
  /// The loudspeaker in its place and with its curve, and the direction from which its wish counts.
  struct Hung {
    Loudspeaker loudspeaker;
    Angles base;
  };

  [[nodiscard]] Hung hung_at(Vec3 position_m, const AimWish& wish) const;
  [[nodiscard]] bool fits(const Loudspeaker& loudspeaker, Vec3 aim) const;
  [[nodiscard]] std::optional<Hung> hung_clear_of_walls(Vec3 position_m, const AimWish& wish) const;
  [[nodiscard]] std::vector<Angles> cautious_aims(const Hung& hung, const AimWish& wish,
                                                  const AudienceView& view) const;
  [[nodiscard]] std::optional<Aimed> find_aim(Vec3 position_m, const AimWish& wish, bool with_image) const;

  using Key = std::tuple<double, double, double, Aiming, double, double, bool>;

  const Site& site_;
  Settings settings_;
  mutable std::mutex keeping_;
  mutable std::map<Key, std::optional<Aimed>> found_;
  mutable std::map<std::array<double, 3>, bool> keeps_aim_at_;
};

}  // namespace dsfs::detail
