#pragma once

#include <array>
#include <cstddef>
#include <memory>
#include <optional>
#include <vector>

#include "dsfs/room.hpp"

namespace dsfs {

/// R is a loudspeaker's distance from the origin, in metres.
enum class GainRule {
  file,        ///< The layout's own gains.
  unity,       ///< 1.
  isotropic,   ///< R^beta: every loudspeaker is equally loud at the origin.
  ellipsoid,   ///< R^(beta + 1/2): perfectly diffuse inside a dense ellipse or ellipsoid.
  mode_match,  ///< Cancels the harmonics of the intensity, for any convex shape. The largest gain is 1.
};

/// 2.5D wave field synthesis by a continuous ring through the loudspeakers, which must lie on a horizontal
/// circle. Each loudspeaker then stands for one virtual source in its direction.
struct Wfs {
  double distance_ratio = 1;  ///< m: the virtual sources' distance over the ring's radius. May be infinite.
  bool focused = false;       ///< Waves converge on the virtual sources. Needed for m < 1.
};

/// What the loudspeakers play: independent noises that reach them through a matrix.
struct Playback {
  enum class Kind { independent, ambisonics, bed, matrix };
  enum class DecoderChoice {
    automatic,
    file,
    allrad
  };  ///< `automatic` takes the layout's own, if it has one.

  Kind kind = Kind::independent;
  int order = 1;  ///< Of Ambisonics: 1 to 7.
  DecoderChoice decoder = DecoderChoice::automatic;
  /// A bed's preset, or the file of a matrix with a row for each loudspeaker and a column for each noise.
  std::string name;
  /// An IEM, ambix or AmbDec file whose decoder replaces the layout's own. It needs no positions.
  std::string decoder_file;
};

struct SceneSettings {
  SourceModel source = SourceModel::point;
  std::optional<double> beta;  ///< From -5 to 5. Replaces the source model's and the layout's exponents.
  GainRule gains = GainRule::file;
  std::optional<Wfs> wfs;
  /// Loudspeakers aim at the origin, with the amplitude a + (1 - a) cos(angle off axis): 1 is
  /// omnidirectional, 0.5 a cardioid and 0 a figure of eight.
  double directivity = 1;
  /// Adds a room: an isotropic field, as strong as a loudspeaker's direct sound on its axis at this distance.
  std::optional<double> critical_distance_m;
  /// In place of the critical distance. Points and columns that have no directivity are then typical
  /// loudspeakers.
  std::optional<Room> room;
  // Each of these replaces the layout's own values.
  std::optional<Directivity> pattern;  ///< Also replaces `directivity`.
  std::optional<double> column_length_m;
  std::optional<Vec3> aim_m;                ///< The point that all aim at.
  std::optional<double> aim_elevation_deg;  ///< Replaces the elevation of every aim.
  std::optional<Playback> playback;         ///< Replaces the layout's shared feeds.
  bool aligned_delays = false;              ///< All loudspeakers then arrive together at the origin.
  std::vector<std::string> muted_groups;    ///< Silent, whatever the gain rule.
  /// The sound consists of this many separate events a second, such as claps, and few of them envelop less.
  /// Infinity is steady sound. By default the sound is steady, or as dense as a FedScene's file.
  std::optional<double> events_per_s;
};

/// Sabine's estimate, 0.057 sqrt(directivity factor * volume / T60). Throws InputError.
double critical_distance_m(double volume_m3, double t60_s, double directivity = 1);

/// A value for each of the 32 default bands, from 200 Hz to 11.8 kHz.
using Spectrum = std::array<float, 32>;

/// One uncorrelated wave at a seat.
struct Arrival {
  Vec3 direction;  ///< Unit vector from the seat towards where the wave comes from.
  double power = 0;
  double delay_s = 0;    ///< Only differences between the arrivals at a seat have a meaning.
  bool diffuse = false;  ///< A room's field, which comes from all directions. Its direction is zero.
  int loudspeaker = -1;  ///< Its place in the layout; -1 for the room's field, which all of them feed.
  /// Each band's power over `power`, which is their mean. Nothing if all bands are alike.
  std::optional<Spectrum> spectrum;
  /// The walls scatter it, and it comes evenly from one of 32 equal cells of the sphere, around `direction`.
  bool scattered = false;
};

struct Field {
  double level_db = 0;     ///< Relative to the origin.
  double diffuseness = 0;  ///< psi = 1 - |intensity|.
  Vec3 intensity;          ///< I / w: points where the energy flows.
};

/// Loudspeakers, what they play and their room. Immutable, cheap to copy and safe to share between threads.
class Scene {
 public:
  /// Throws InputError.
  explicit Scene(Layout layout, const SceneSettings& settings = {});

  /// The layout with the gains that the gain rule gave.
  [[nodiscard]] const Layout& layout() const;
  [[nodiscard]] const SceneSettings& settings() const;
  /// Includes the layout's warnings.
  [[nodiscard]] const Warnings& warnings() const;

  /// One arrival for each loudspeaker, in the layout's order, and then the room's: mirrored
  /// reflections, the scattered cells, and the isotropic part last. A hidden loudspeaker's has no power.
  /// Distances under 1 cm count as 1 cm, and a seat outside the room as one just inside it.
  [[nodiscard]] std::vector<Arrival> arrivals(Vec3 seat_m) const;
  [[nodiscard]] Field field(Vec3 seat_m) const;

  struct Model;  ///< Opaque.
  [[nodiscard]] const Model& model() const { return *model_; }

 private:
  friend Model;
  explicit Scene(std::shared_ptr<const Model> model) : model_(std::move(model)) {}
  std::shared_ptr<const Model> model_;
};

}  // namespace dsfs
