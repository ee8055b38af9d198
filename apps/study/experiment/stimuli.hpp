#pragma once

#include "apps/study/core/variation.hpp"

namespace dsfs::app {

/// One pose in one scene.
struct Stimulus {
  std::string name;  ///< Safe for webMUSHRA and as a file's name.
  std::string scene_name;
  Scene scene;
  Listener listener;
  Vec3 seat_m;
  double yaw_deg = 0;
  double ic = 0;
  double ild_db = 0;
};

inline constexpr std::size_t most_stimuli = 60;

/// Picks seats of any block by their ILD: one if the test `compares` settings, and else several that span the
/// range. Throws InputError.
std::vector<Vec3> pick_seats(const Venue& venue, bool compares, Warnings& warnings);

/// The diffuse reference, the one-loudspeaker anchor, then each venue at each seat. Throws InputError.
std::vector<Stimulus> choose_stimuli(const std::vector<NamedVenue>& venues, const std::vector<Vec3>& seats_m,
                                     Warnings& warnings);

/// Interleaved ear signals of equal length and loudness, in the order of the stimuli.
struct MatchedAudio {
  std::vector<std::vector<float>> signals;
  double loudness_lufs = 0;
};

MatchedAudio render_matched(const std::vector<Stimulus>& stimuli, const RenderSettings& settings);

/// From webMUSHRA's root.
std::string audio_path(const std::string& test_id, const Stimulus& stimulus);
std::string webmushra_config(const std::string& test_id, const std::vector<Stimulus>& stimuli);
std::string instructions(const std::string& test_id, double loudness_lufs);

}  // namespace dsfs::app
