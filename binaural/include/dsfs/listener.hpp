#pragma once

#include <memory>
#include <optional>
#include <vector>

#include "dsfs/head.hpp"
#include "dsfs/scene.hpp"

namespace dsfs {

/// The diffuse field in which a head's ILD counts as 0 dB. Real heads are not symmetric.
enum class IldReference { horizontal, spherical, none };

struct ListenerSettings {
  std::optional<double> yaw_deg;  ///< One orientation, in place of the worst of 12 that are 30 degrees apart.
  double pitch_deg = 0;           ///< Positive looks up.
  double roll_deg = 0;            ///< Positive lowers the right ear.
  double low_hz = 200;            ///< The first band's centre; at least 50 Hz.
  double high_hz = 12800;         ///< Centres stay below this; at most 20 kHz.
  IldReference reference = IldReference::horizontal;
  double ic_jnd = 0.5;
  double ild_jnd_db = 1;
};

/// A head with its filterbank and thresholds. It keeps the tables that maps build, so reuse it.
/// Cheap to copy and safe to share between threads.
class Listener {
 public:
  /// Throws InputError.
  explicit Listener(const Head& head, const ListenerSettings& settings = {});

  [[nodiscard]] const Head& head() const;
  [[nodiscard]] const ListenerSettings& settings() const;
  /// Includes the head's warnings.
  [[nodiscard]] const Warnings& warnings() const;

  class Model;  ///< Opaque.
  [[nodiscard]] const Model& model() const { return *model_; }

 private:
  std::shared_ptr<const Model> model_;
};

/// One value for each gammatone band. ILD is positive when the left ear is louder.
struct BandCues {
  std::vector<double> centre_hz;
  std::vector<double> ic;
  std::vector<double> ild_db;
};

struct Seat {
  Vec3 position_m;
  Field field;
  double ic = 0;      ///< The mean over the bands, at ic_yaw_deg, where it is largest.
  double ild_db = 0;  ///< The mean over the bands, with its sign, at ild_yaw_deg, where its size is largest.
  double ic_yaw_deg = 0;
  double ild_yaw_deg = 0;
  bool sweet = false;  ///< Both cues are within their just-noticeable differences.
  BandCues bands;      ///< Each cue at its own worst yaw.
  Warnings warnings;   ///< About this seat; the scene and the listener have their own.
  /// Listeners' predicted grade, from 0 to 100, at the worst yaw. docs/design.md gives its source and its
  /// error.
  double envelopment = 0;
};

/// The cues at one seat, from the full spectra: the plain path that maps are tested against.
Seat probe(const Scene& scene, const Listener& listener, Vec3 seat_m);

}  // namespace dsfs
