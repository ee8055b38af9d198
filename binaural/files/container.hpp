#pragma once

#include <sndfile.h>

#include <cstdint>
#include <filesystem>
#include <map>
#include <optional>
#include <string>

#include "libdsfs/io/input_file.hpp"
#include "libdsfs/system/system.hpp"

namespace dsfs::detail {

/// An audio file as libsndfile needs to see it. Version 1.2.0 refuses BW64, misreads the sizes that a pipe
/// leaves in a WAV header, and stops at the length that it guesses for a VBR MP3. This shows it a mended
/// header instead.
class Container {
 public:
  explicit Container(const std::filesystem::path& path);
  Container(const Container&) = delete;
  Container& operator=(const Container&) = delete;
  ~Container() = default;

  /// From the start. This object must outlive the result.
  [[nodiscard]] SNDFILE* open(SF_INFO& info);
  /// The header gives no length, so the samples must be counted.
  [[nodiscard]] bool length_is_guessed() const { return shown_size_ != size_; }
  /// Whether it is an Ogg file whose last whole page does not end the stream. Not every libsndfile tells.
  [[nodiscard]] bool is_cut_off_ogg() const;
  /// FLAC's tag for a channel order other than its default one. libsndfile ignores it.
  [[nodiscard]] std::optional<std::uint32_t> flac_channel_mask() const { return flac_channel_mask_; }

  /// The start of a chunk's body in a WAV or CAF file. Empty if it has none of this name whose body begins
  /// with `prefix`.
  [[nodiscard]] std::string chunk(std::string_view name, std::string_view prefix = "") const;

 private:
  [[nodiscard]] std::int64_t number_at(std::int64_t offset, std::size_t bytes) const;
  void show_number(std::int64_t offset, std::size_t bytes, std::int64_t value);
  void mend_wave_sizes();
  void find_flac_channel_mask(std::int64_t start);
  sf_count_t read(char* out, sf_count_t count);

  InputFile file_;
  std::int64_t size_;
  std::int64_t shown_size_;
  std::int64_t position_ = 0;
  std::map<std::int64_t, char> shown_bytes_;
  std::optional<std::uint32_t> flac_channel_mask_;
};

/// A title that holds the place of FLAC's tag, which libsndfile cannot write.
inline constexpr const char* flac_tag_placeholder = "dsfs: room for the channel mask 00";

/// Makes a finished FLAC or RF64 file say that its channels have no standard places (RFC 9639,
/// section 8.6.2). Returns whether it found the place.
bool clear_channel_mask(const system::File& file);

}  // namespace dsfs::detail
