#pragma once

#include <cstdint>
#include <filesystem>
#include <memory>
#include <optional>
#include <vector>

#include "dsfs/map.hpp"

namespace dsfs {

enum class Noise { white, pink };

/// How a multichannel file's channels find their loudspeakers.
enum class FeedOrder {
  file,     ///< By the order that the file states or implies, if it fits the loudspeakers; else by number.
  channels  ///< By number.
};

struct RenderSettings {
  Noise noise = Noise::white;
  /// Played in place of noise. A mono file is decorrelated into one feed for each loudspeaker; any other
  /// needs the layout's channels.
  std::filesystem::path signal_file;
  std::optional<double> seconds;  ///< By default 10, or the file's length and the filters' tail.
  std::optional<int> rate_hz;     ///< By default 48000, or the file's.
  std::uint64_t seed = 1;         ///< The same seed gives the same bytes.
  Progress progress;
  FeedOrder feed_order = FeedOrder::file;
};

struct Rendering {
  double seconds = 0;
  int rate_hz = 0;
  int channels = 0;
  double peak_dbfs = 0;
  Warnings warnings;
};

// Both write 24-bit .wav, .flac or .rf64, atomically and with faded ends. Noise has -26 dBFS rms at the
// central seat or in the loudest feed, and a file keeps its level there, unless a peak would pass -1 dBFS.

/// What the ears get at a seat. The head faces the listener's yaw, or else the front.
Rendering render_ears(const Scene& scene, const Listener& listener, Vec3 seat_m,
                      const std::filesystem::path& output, const RenderSettings& settings = {});

/// The signals for a real rig, with the scene's gains, on the layout's channel numbers.
Rendering render_feeds(const Scene& scene, const std::filesystem::path& output,
                       const RenderSettings& settings = {});

struct AnalysisSettings {
  double low_hz = 200;
  double high_hz = 12800;
  /// The head that the recording was made with. Its bands and its ILD reference apply; without it ILD is raw.
  std::optional<Listener> listener;
  Progress progress;
};

/// Broadband cues in frames of 0.5 s, or longer to keep them under 2000. Silent frames are left out.
struct CueTimeline {
  std::vector<double> time_s;
  std::vector<double> ic;
  std::vector<double> ild_db;
};

struct Analysis {
  double ic = 0;
  double ild_db = 0;
  BandCues bands;
  CueTimeline timeline;
  double seconds = 0;
  int rate_hz = 0;
  Warnings warnings;
};

/// Measures a two-channel recording, left ear first, with time-domain gammatone filters. Throws InputError.
Analysis analyze(const std::filesystem::path& recording, const AnalysisSettings& settings = {});

/// A scene that plays a real multichannel signal, whose channels may be correlated. Cheap to copy.
class FedScene {
 public:
  /// The file holds the layout's channels by their numbers, or one channel for each loudspeaker in order.
  /// Gains that render_feeds() has put into it are not applied again.
  FedScene(const Scene& scene, const std::filesystem::path& feeds, FeedOrder order = FeedOrder::file);

  /// With each gain multiplied by its feed's rms. Level and diffuseness come from this, without the
  /// correlation.
  [[nodiscard]] const Scene& scene() const;

  struct Model;  ///< Opaque.
  [[nodiscard]] const Model& model() const { return *model_; }

 private:
  friend Model;
  explicit FedScene(std::shared_ptr<const Model> model) : model_(std::move(model)) {}
  std::shared_ptr<const Model> model_;
};

Seat probe(const FedScene& scene, const Listener& listener, Vec3 seat_m);
/// Every pair of feeds counts in every pose, so this is some twenty times slower than for a Scene.
Map compute_map(const FedScene& scene, const Listener& listener, const MapSettings& settings = {});

}  // namespace dsfs
