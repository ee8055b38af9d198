#pragma once

#include <filesystem>
#include <optional>
#include <string>
#include <vector>

#include "dsfs/error.hpp"
#include "dsfs/geometry.hpp"
#include "dsfs/source.hpp"

namespace dsfs {

struct Loudspeaker {
  Vec3 position_m;
  int channel = 0;  ///< From 1. A Scene numbers the loudspeakers in order if all are 0.
  std::string name;
  double gain = 1;                       ///< Linear amplitude.
  std::optional<double> beta;            ///< This loudspeaker's own distance exponent: amplitude ~ r^-beta.
  std::vector<std::string> other_names;  ///< Further labels that a renderer routes to it; kept for saving.
  std::optional<Vec3>
      aim;             ///< The direction in which it points, in the room's axes. By default, at the origin.
  double delay_s = 0;  ///< Of its feed.
  // Its own kind, where the scene's settings do not say.
  std::optional<Directivity> directivity;
  std::optional<SourceModel> source;
  std::optional<double> length_m;  ///< Of a column.
  std::string feed;                ///< Loudspeakers that share this name play one signal.
  std::string group;               ///< Such as "front" or "surround".
  double roll_deg = 0;             ///< About its axis; its top goes to its left.
  /// Curves a column: the angles between its equal boxes, from the top down. Its aim is then the top box's.
  std::vector<double> splay_deg;
  std::optional<double> max_spl_db;  ///< The continuous level that it can give at 1 m on its axis.
};

/// An Ambisonic decoder, for N3D input in ACN order.
struct Decoder {
  enum class Weights { none, max_re, in_phase };

  std::vector<int> channels;                  ///< That each row feeds.
  std::vector<std::vector<double>> rows;      ///< (order + 1)^2 values each.
  Weights weights = Weights::none;            ///< Still to be applied, for the order that is played.
  std::vector<std::vector<double>> low_rows;  ///< Below the crossover; empty for a decoder with one band.
  double crossover_hz = 0;
  /// It plays without the loudspeakers' own gains, as IEM's plug-ins do. A gain rule still applies.
  bool replaces_gains = false;
};

struct Layout {
  std::string name;
  std::vector<Loudspeaker> loudspeakers;
  std::vector<Loudspeaker> subwoofers;  ///< Not part of the field; kept for their channels and for saving.
  std::vector<Loudspeaker> imaginary;   ///< Helper points of the panner. Each passes its signal on to its
                                        ///< neighbours, times its gain.
  Warnings warnings;
  std::optional<Decoder> decoder;  ///< That of an IEM or AmbDec file.
};

enum class FrontAxis { x, y };

struct LayoutSettings {
  Vec3 center_m;                   ///< The central seat, in the file's own coordinates.
  FrontAxis front = FrontAxis::x;  ///< The file's forward axis.
  std::optional<double> radius_m;  ///< The distance of all loudspeakers, for a file with directions only.
  bool clockwise = false;          ///< The file's azimuths grow to the right.
  std::optional<double> metres_per_unit;  ///< Scales the file's lengths, before `center_m` is taken off.
  double raise_m = 0;                     ///< Lifts every loudspeaker.
  double lean_deg = 0;  ///< Tips the layout forwards about the central seat, before it is lifted.
};

/// Builds a preset such as "ring:12,radius=5" or "7.1.4", or reads a file, whose format is told by its
/// content. docs/layouts.md lists both. Throws InputError.
Layout load_layout(const std::string& preset_or_path, const LayoutSettings& settings = {});

/// Writes the format that the extension names, atomically. Returns what that format could not hold.
Warnings save_layout(const Layout& layout, const std::filesystem::path& path);

}  // namespace dsfs
