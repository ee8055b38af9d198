#pragma once

#include <sndfile.h>

#include <filesystem>
#include <functional>
#include <memory>
#include <span>
#include <system_error>

#include "binaural/files/container.hpp"
#include "binaural/files/stated_order.hpp"
#include "binaural/files/survey.hpp"
#include "dsfs/audio.hpp"

namespace dsfs::detail {

using SoundFile = std::unique_ptr<SNDFILE, decltype(&sf_close)>;

/// Any file that libsndfile reads. Throws an InputError for other files, and for samples that are not finite.
class AudioReader {
 public:
  /// The passage then counts as the whole file. It is an InputError if that does not lie within the file.
  explicit AudioReader(const std::filesystem::path& path, const Passage& passage = {});

  [[nodiscard]] const std::string& name() const { return name_; }
  [[nodiscard]] int channels() const { return info_.channels; }
  [[nodiscard]] int rate_hz() const { return info_.samplerate; }
  /// As the header says.
  [[nodiscard]] std::int64_t frames() const { return info_.frames; }
  [[nodiscard]] std::int64_t frames_read() const { return frames_read_; }
  /// The time in the file at which the passage starts.
  [[nodiscard]] double start_s() const { return static_cast<double>(first_frame_) / rate_hz(); }
  /// Each channel's sum of squares so far.
  [[nodiscard]] const std::vector<double>& channel_energies() const { return survey_.value().energies(); }

  /// Interleaved frames, valid until the next call. Fewer than asked for only at the end.
  std::span<const float> read(std::size_t frames);

  /// After the last read(): throws if all was silent, and warns if the file is cut off.
  [[nodiscard]] Warnings finish() const;

  /// The same, and warns of what biases cues that are taken from the file.
  [[nodiscard]] Warnings finish_for_cues() const;
  /// The channels' places, if the file states or implies them.
  [[nodiscard]] StatedOrder stated_order() const;
  [[nodiscard]] std::string comment() const;

 private:
  void confine_to(const Passage& passage);

  std::string name_;
  Container container_;
  SF_INFO info_{};
  SoundFile file_{nullptr, sf_close};
  std::vector<float> buffer_;
  std::optional<SampleSurvey> survey_;
  std::int64_t first_frame_ = 0;
  bool ends_before_file_ = false;
  std::int64_t frames_read_ = 0;
  float peak_ = 0;
  bool cut_off_ = false;
};

/// libsndfile's code for the format that the extension names. Throws if that cannot hold the audio.
int audio_format(const std::filesystem::path& path, int channels, std::int64_t frames, Warnings& warnings);

/// Writes from the start of a file, which stays open. `path` is for messages.
class AudioWriter {
 public:
  /// With a `feeds_comment`, the file claims no standard channel order.
  AudioWriter(const system::File& file, std::filesystem::path path, int format, int channels, int rate_hz,
              const std::string& feeds_comment = "");

  void write(std::span<const float> interleaved);
  void close();

 private:
  struct Sink {
    const system::File& file;
    std::int64_t position = 0;
    std::error_code error;  // libsndfile drops errors of the writes that it makes while closing.

    /// Notes the first failure, which cannot be thrown through libsndfile.
    bool attempt(const std::function<void()>& step);
  };
  void check(bool succeeded) const;

  std::filesystem::path path_;
  Sink sink_;
  bool has_no_order_;
  SoundFile file_{nullptr, sf_close};
};

}  // namespace dsfs::detail
