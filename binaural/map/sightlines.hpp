#pragma once

#include <memory>
#include <optional>

#include "binaural/map/seating.hpp"
#include "libdsfs/scene/inspect.hpp"

// What a loudspeaker sees of the audience, and how well it is aimed at that. docs/model.md has the
// definitions.
namespace dsfs::detail {

/// An audience with the walls that may hide parts of it. Nothing here depends on a map's grid or extent.
class Sightlines {
 public:
  /// A point of the ears' plane in one block.
  struct Ears {
    Vec3 position_m;
    std::size_t block = 0;
    double area_m2 = 0;  ///< What it stands for. Points on a block's outline stand for none.
  };

  /// The settings are resolved, and hold every block. `enclosure` is null where there are no walls. Throws an
  /// InputError unless has_seats() holds.
  Sightlines(const MapSettings& resolved, std::shared_ptr<const Enclosure> enclosure);

  [[nodiscard]] const Seating& seating() const { return seating_; }
  [[nodiscard]] const Enclosure* enclosure() const { return enclosure_.get(); }
  [[nodiscard]] const Walls* walls() const;
  /// About a thousand seats that fill the blocks evenly, and then points along their outlines.
  [[nodiscard]] const std::vector<Ears>& ears() const { return ears_; }
  /// The distance between neighbouring seats.
  [[nodiscard]] double spacing_m() const { return spacing_m_; }
  /// Whether the floor beneath these of ears() absorbs enough for listeners to cast a shadow.
  [[nodiscard]] bool sits_on_absorbing_floor(std::size_t index) const { return is_absorbing_[index]; }

 private:
  void add_seats(std::size_t block);
  void add_outline(std::size_t block);

  Seating seating_;
  std::shared_ptr<const Enclosure> enclosure_;
  double spacing_m_;
  std::vector<Ears> ears_;
  std::vector<bool> is_absorbing_;
};

/// Returns whether resolved settings have an audience with an area, in a floor plan.
bool has_seats(const MapSettings& resolved);

/// Sound that arrives below this angle passes through the rows in front, which may take 14 dB from it.
inline constexpr double grazing_angle_deg = 7;

/// The ears that can be seen from one position.
class AudienceView {
 public:
  /// `sightlines` must outlive this.
  AudienceView(const Sightlines& sightlines, Vec3 position_m);

  [[nodiscard]] bool sees_ears() const { return !seen_.empty(); }
  /// Returns the share of the audience that it sees.
  [[nodiscard]] double seen_share() const;
  /// Returns the smallest angle between the axis and the way to any ears that it sees. It must see some.
  [[nodiscard]] double miss_deg(Vec3 axis) const { return angle_between_deg(axis, way_nearest_to(axis)); }
  /// Returns the way to the ears that give that angle.
  [[nodiscard]] Vec3 way_nearest_to(Vec3 axis) const;
  /// Returns the mean direction of the seats that it sees. It must see some.
  [[nodiscard]] Vec3 mean_way() const;

  /// Returns the treble that counts as covered for a loudspeaker at this position, whatever its aim.
  [[nodiscard]] double least_treble(const Emitter& loudspeaker) const;
  /// Returns the share of the seen seats at which a loudspeaker at this position gives that treble.
  [[nodiscard]] double coverage(const Emitter& loudspeaker, double least_treble) const;
  /// Whether over half of all seats see it below the grazing angle, over an absorbing floor.
  [[nodiscard]] bool grazes() const;

 private:
  [[nodiscard]] bool can_see(Vec3 ears_m) const;
  [[nodiscard]] Vec3 refined(Vec3 axis, const Sightlines::Ears& start) const;

  const Sightlines* sightlines_;
  Vec3 position_m_;
  Vec3 eye_m_;                     ///< The position, just off any wall that it hangs on.
  std::vector<std::size_t> seen_;  ///< Indices of the sightlines' ears.
  double farthest_m_ = 0;
};

/// How well a loudspeaker is aimed. One that sees no ears has neither value.
struct AimAssessment {
  std::optional<double> miss_deg;  ///< Only a loudspeaker with a real axis has one.
  std::optional<double> coverage;
  bool grazes = false;
};

/// Returns whether a loudspeaker can miss, as omnidirectional points, ideal lines and plane waves cannot.
bool can_miss(const Emitter& loudspeaker);

/// Returns one assessment for each loudspeaker. All are empty unless has_seats() holds for the settings,
/// which are resolved and hold every block.
std::vector<AimAssessment> assess_aims(const Scene& scene, const MapSettings& resolved);

/// A map warns of a greater miss.
inline constexpr double wide_miss_deg = 30;

/// Warns of the sounding loudspeakers that miss the audience widely, and of those that graze it.
Warnings check_aims(const Scene& scene, const std::vector<AimAssessment>& aims);

}  // namespace dsfs::detail
