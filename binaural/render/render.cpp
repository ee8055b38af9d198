#include <fmt/format.h>

#include <algorithm>
#include <cmath>
#include <filesystem>
#include <functional>
#include <span>

#include "binaural/cues/listener_model.hpp"
#include "binaural/files/audio_file.hpp"
#include "binaural/files/routing.hpp"
#include "binaural/render/scene_streams.hpp"
#include "libdsfs/io/files.hpp"
#include "libdsfs/io/numbers.hpp"
#include "libdsfs/math/vector.hpp"
#include "libdsfs/scene/model.hpp"
#include "libdsfs/warnings.hpp"

namespace dsfs {
namespace {

using namespace detail;

/// Returns the peak. Past the ceiling it only measures, since the file must then be written again.
double write_pass(const Stream& stream, double gain, const std::function<void(std::span<float>)>& write,
                  const Progress& progress) {
  const auto ceiling = static_cast<float>(db_to_amplitude(ceiling_dbfs + 0.001));
  float peak = 0;
  double samples_done = 0;
  drain(stream, [&](std::span<float> samples) {
    for (float& sample : samples) {
      sample *= static_cast<float>(gain);
      peak = std::max(peak, std::abs(sample));
    }
    if (peak <= ceiling) write(samples);
    samples_done += static_cast<double>(samples.size());
    if (progress) progress(samples_done / static_cast<double>(stream.frames * stream.channels));
  });
  return peak;
}

Rendering write_stream(const std::function<Stream()>& make_stream, const AudioTarget& target,
                       const RenderSettings& settings, Warnings warnings,
                       const std::string& feeds_comment = "") {
  const std::filesystem::path output = target.samples != nullptr ? "the audio" : target.file;
  OutputFiles files({settings.signal_file});
  if (target.samples == nullptr) files.check(output);
  merge_warnings(warnings, check_signal(settings));
  Stream stream = make_stream();
  Rendering result{static_cast<double>(stream.frames) / stream.rate_hz, stream.rate_hz, stream.channels};
  std::function<double(double)> write = [&](double gain) {
    require_within(static_cast<double>(stream.frames * stream.channels),
                   "the number of samples to hold in memory", {0, limits::samples_in_memory});
    target.samples->clear();
    return write_pass(
        stream, gain,
        [&](std::span<float> block) {
          target.samples->insert(target.samples->end(), block.begin(), block.end());
        },
        settings.progress);
  };
  if (target.samples == nullptr) {
    write = [&, format = audio_format(output, stream.channels, stream.frames, warnings),
             &file = files.open(output)](double gain) {
      AudioWriter writer(file, output, format, stream.channels, stream.rate_hz, feeds_comment);
      const double peak = write_pass(
          stream, gain, [&](std::span<float> block) { writer.write(block); }, settings.progress);
      writer.close();
      return peak;
    };
  }
  result.peak_dbfs = amplitude_to_db(std::max(write(1), 1e-10));
  if (!std::isfinite(result.peak_dbfs)) throw InputError("the level at this seat is too extreme to render");
  if (const double excess_db = result.peak_dbfs - ceiling_dbfs; excess_db > 0) {
    warnings.push_back(
        {code_of(WarningCode::level_lowered),
         fmt::format("{} was lowered by {:.1f} dB so that it does not clip", output.string(), excess_db)});
    stream = {};
    stream = make_stream();
    result.peak_dbfs = amplitude_to_db(write(db_to_amplitude(-excess_db)));
  }
  if (result.peak_dbfs < -80) {
    warnings.push_back(
        {code_of(WarningCode::level_very_low),
         fmt::format("{} is almost silent: it peaks at {:.0f} dBFS", output.string(), result.peak_dbfs)});
  }
  files.commit();
  result.warnings = std::move(warnings);
  return result;
}

}  // namespace

Rendering render_ears(const Scene& scene, const Listener& listener, Vec3 seat_m,
                      const std::filesystem::path& output, const RenderSettings& settings) {
  return render_ears_to(scene, listener, seat_m, {output}, settings);
}

Rendering render_feeds(const Scene& scene, const std::filesystem::path& output,
                       const RenderSettings& settings) {
  return render_feeds_to(scene, {output}, settings);
}

Rendering detail::render_ears_to(const Scene& scene, const Listener& listener, Vec3 seat_m,
                                 const AudioTarget& output, const RenderSettings& settings) {
  Warnings warnings = scene.warnings();
  merge_warnings(warnings, scene.model().check_seat(seat_m));
  merge_warnings(warnings, listener.warnings());
  merge_warnings(warnings, listener.model().check_coverage(scene, std::span(&seat_m, 1)));
  const Scene played = scene_to_render(scene, settings, warnings);
  return write_stream(
      [&] {
        return ear_stream(played, listener, seat_m, listener.model().poses.faced_deg(seat_m), settings);
      },
      output, settings, warnings);
}

Rendering detail::render_feeds_to(const Scene& scene, const AudioTarget& output,
                                  const RenderSettings& settings) {
  if (scene.settings().wfs)
    throw InputError("`wfs` models a continuous ring, so there are no loudspeaker feeds to write");
  Warnings warnings = scene.warnings();
  const Scene played = scene_to_render(scene, settings, warnings);
  return write_stream([&] { return rig_stream(played, settings); }, output, settings, warnings,
                      feeds_comment(scene));
}

}  // namespace dsfs
