#pragma once

#include "dsfs/scene.hpp"

namespace dsfs::detail {

/// [loudspeaker][noise]
using Rows = std::vector<std::vector<double>>;

/// The matrix M through which independent noises reach the loudspeakers.
struct Mixing {
  Rows rows;
  Rows low_rows;  ///< Below the crossover; empty for one band.
  double crossover_hz = 0;
  bool replaces_gains = false;  ///< Its decoder plays without the layout's own gains.
  /// Its columns are circular harmonics. Those of every other decoder are N3D channels in ACN order.
  bool is_circular = false;

  [[nodiscard]] std::size_t noises() const { return rows.front().size(); }
  [[nodiscard]] double at(std::size_t loudspeaker, std::size_t noise, double hz) const;
  /// The sum over the noises of M_lk M_mk. For l = m, that is the feed's power.
  [[nodiscard]] double covariance(std::size_t l, std::size_t m, double hz) const;
  /// The same for feeds of unit power.
  [[nodiscard]] double coherence(std::size_t l, std::size_t m, double hz) const;
  /// Whether these two loudspeakers have a noise in common.
  [[nodiscard]] bool couples(std::size_t l, std::size_t m) const;
  [[nodiscard]] bool couples_any() const;
};

/// Nothing if each loudspeaker simply has a noise of its own. The strongest feed has about the power 1.
/// Throws InputError.
std::optional<Mixing> make_mixing(const Layout& layout, const SceneSettings& settings, Warnings& warnings);

/// Whether two scenes with the same playback also have the same matrix. AllRAD and a bed's panner change when
/// loudspeakers move.
bool have_same_mixing(const Scene& first, const Scene& second);

/// The layout whose loudspeakers are a bed's channels. Throws an InputError for an unknown name.
Layout bed_layout(const std::string& name);

/// From N3D channels in ACN order to the circular harmonics. It takes only W and the sectoral ones, and is
/// exact for sound from the horizon.
Rows circular_from_spherical(int order);

// The kinds of playback that have a file of their own.
Mixing ambisonic_mixing(const Layout& layout, const Playback& playback, Warnings& warnings);
Rows parse_matrix(std::string_view bytes, const std::string& file, std::size_t loudspeakers,
                  Warnings& warnings);

}  // namespace dsfs::detail
