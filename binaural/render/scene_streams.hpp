#pragma once

#include <filesystem>

#include "binaural/render/stream.hpp"
#include "dsfs/audio.hpp"

namespace dsfs::detail {

/// Checks the settings and reads the signal file through, so that its faults show before anything is written.
Warnings check_signal(const RenderSettings& settings);

/// For a signal file with several channels: without signals of its own, and without the gains and delays that
/// the file holds already.
Scene scene_to_render(const Scene& scene, const RenderSettings& settings, Warnings& warnings);

/// The two ears' signals, at the level that render_ears() starts from. The settings must have been checked.
Stream ear_stream(const Scene& scene, const Listener& listener, Vec3 seat_m, double yaw_deg,
                  const RenderSettings& settings);

/// The loudspeakers' feeds with their gains, on the layout's channels. The scene must outlive the stream.
Stream rig_stream(const Scene& scene, const RenderSettings& settings);

/// The highest peak that a written file may have.
inline constexpr double ceiling_dbfs = -1;

/// A file, or else samples in memory.
struct AudioTarget {
  std::filesystem::path file;
  std::vector<float>* samples = nullptr;
};

// As render_ears() and render_feeds().
Rendering render_ears_to(const Scene& scene, const Listener& listener, Vec3 seat_m, const AudioTarget& output,
                         const RenderSettings& settings);
Rendering render_feeds_to(const Scene& scene, const AudioTarget& output, const RenderSettings& settings);

}  // namespace dsfs::detail
