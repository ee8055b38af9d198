#pragma once

#include <memory>
#include <optional>
#include <vector>

#include "dsfs/head.hpp"
#include "dsfs/scene.hpp"
#include "dsfs/seat.hpp"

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
  /// Judges the direction faced, this far to both sides of it, and even steps of at most 30 degrees between.
  /// From 0 to 180; with `face_m`, 30 by default.
  std::optional<double> turn_deg;
  std::optional<Vec2> face_m;  ///< Every seat faces this point of the floor plan; `yaw_deg` adds to that.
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

/// The cues at one seat, from the full spectra: the plain path that maps are tested against.
Seat probe(const Scene& scene, const Listener& listener, Vec3 seat_m);

}  // namespace dsfs
