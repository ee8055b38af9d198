#pragma once

#include <array>
#include <limits>
#include <optional>
#include <vector>

#include "dsfs/scene.hpp"

// What dsfs finds at one seat, at a point of a map, and over an audience.
namespace dsfs {

/// An enveloped seat's direct sound has at least this grade. It is the middle of the listeners' scale.
inline constexpr double least_direct_envelopment = 50;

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
  /// Listeners' predicted grades, from 0 to 100, each at its worst yaw. docs/accuracy.md gives their errors.
  double envelopment = 0;
  double engulfment = 0;          ///< The sense of being covered from above.
  double direct_envelopment = 0;  ///< The envelopment of the direct sound alone, without the room's.
  double direct_share = 0;        ///< Of the power.
  /// It is sweet, its direct sound has least_direct_envelopment, and the loudspeakers play more than one
  /// signal.
  bool enveloped = false;
  /// The continuous level when the first loudspeaker reaches its limit. Every one that sounds must have one.
  std::optional<double> spl_db;
};

struct MapPoint {
  float level_db = 0;
  float diffuseness = 0;
  std::array<float, 3> intensity{};
  float ic = 0;      ///< The largest over the yaws.
  float ild_db = 0;  ///< The largest magnitude over the yaws.
  bool inside = false;
  bool sweet = false;     ///< By the cues alone, whether inside the audience or not.
  float envelopment = 0;  ///< As Seat::envelopment.
  float engulfment = 0;
  float direct_envelopment = 0;
  float direct_share = 0;
  bool enveloped = false;  ///< As Seat::enveloped, whether inside the audience or not.
  float spl_db = std::numeric_limits<float>::quiet_NaN();  ///< As Seat::spl_db, and NaN without it.
};

/// Seat::spl_db over an audience.
struct SplSummary {
  double mean_db = 0;    ///< Of the levels in dB.
  double lowest_db = 0;  ///< It is searched for between the grid's points too.
  Vec3 lowest_at_m;
  int limiting_channel = 0;  ///< That of the loudspeaker which reaches its limit first.
};

/// A share of the audience, with all thresholds moved by the model's own error: against the seat, and for it.
struct ShareRange {
  double low = 0;
  double high = 0;
};

/// Areas count only the audience. A radius is that of the largest circle around the plane's origin that lies
/// within the area. Both interpolate between grid points. Where feeds interfere, the sweet and the enveloped
/// area are counted on seats of their own, which lie in no rows.
struct MapSummary {
  std::size_t sources = 0;
  std::size_t poses = 0;  ///< Grid points times yaws.
  double audience_area_m2 = 0;
  double sweet_area_m2 = 0;
  double sweet_fraction = 0;
  double sweet_radius_m = 0;
  double diffuse_area_m2 = 0;  ///< Diffuseness >= 0.9.
  double diffuse_radius_m = 0;
  double level_radius_m = 0;    ///< Level within +-1 dB.
  double mean_envelopment = 0;  ///< Over the grid points in the audience.
  double mean_engulfment = 0;
  double enveloped_area_m2 = 0;
  double enveloped_fraction = 0;
  ShareRange enveloped_range;
  ShareRange sweet_range;
  double mean_direct_envelopment = 0;
  double mean_direct_share = 0;
  std::optional<SplSummary> spl;
};

}  // namespace dsfs
