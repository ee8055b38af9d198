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

/// How an Ambisonic file scales its channels. They are in ACN order, but for FuMa, which has its own.
enum class Normalization { sn3d, n3d, fuma };

/// A part of an audio file, which must lie within it. By default it is the whole file.
struct Passage {
  std::optional<double> from_s;
  std::optional<double> to_s;
};

/// How a multichannel file is read.
struct FeedSettings {
  FeedOrder order = FeedOrder::file;
  /// For a scene whose playback is Ambisonics. By default it is what the file declares, or else SN3D.
  std::optional<Normalization> normalization;
  Passage passage;
};

/// Short pieces of pink noise at even intervals, each from one direction that is chosen by chance.
struct Grains {
  double per_s = 100;
  double length_s = 0.02;
};

/// How a mono file reaches many loudspeakers.
enum class Decorrelation {
  allpass,  ///< All play all of it, each through a filter of its own. That turns a click into many.
  grains    ///< It is cut into pieces, and each of those comes from one direction.
};

struct RenderSettings {
  Noise noise = Noise::white;
  /// Played in place of noise. A mono file is decorrelated into one feed for each loudspeaker; any other
  /// needs the layout's channels, or those of the scene's playback.
  std::filesystem::path signal_file;
  std::optional<double> seconds;  ///< By default 10, or the file's length and the filters' tail.
  std::optional<int> rate_hz;     ///< By default 48000, or the file's.
  std::uint64_t seed = 1;         ///< The same seed gives the same bytes.
  Progress progress;
  FeedOrder feed_order = FeedOrder::file;
  std::optional<Normalization> normalization;  ///< As FeedSettings::normalization.
  Passage passage;                             ///< Of the signal's file.
  std::optional<Grains> grains;                ///< Played in place of noise.
  Decorrelation decorrelation = Decorrelation::allpass;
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
  Passage passage;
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
  /// The mean IC of frames of 0.5 s, weighted by their power. It is NaN if no frame has sound at both ears.
  double short_time_ic = 0;
};

/// Measures a two-channel recording, left ear first, with time-domain gammatone filters. Throws InputError.
Analysis analyze(const std::filesystem::path& recording, const AnalysisSettings& settings = {});

/// A scene that plays a real multichannel signal, whose channels may be correlated. Cheap to copy.
class FedScene {
 public:
  /// The file holds the layout's channels by their numbers, or one channel for each loudspeaker in order.
  /// Gains that render_feeds() has put into it are not applied again. If the scene has a playback, the file
  /// holds that one's channels, and goes through its decoder, its panner or its matrix.
  FedScene(const Scene& scene, const std::filesystem::path& feeds, FeedOrder order = FeedOrder::file);
  FedScene(const Scene& scene, const std::filesystem::path& feeds, const FeedSettings& settings);

  /// With each gain multiplied by its feed's rms. Level and diffuseness come from this, without the
  /// correlation. Its settings have the file's `events_per_s`, unless the given scene had its own.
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
