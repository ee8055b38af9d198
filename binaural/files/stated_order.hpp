#pragma once

#include <cstdint>
#include <string>
#include <string_view>
#include <vector>

// What audio files say about their channels.
namespace dsfs::detail {

struct StatedOrder {
  /// Each channel's label in ITU-R BS.2051, or "LFE". Empty if the file states no order that dsfs knows.
  std::vector<std::string> labels;
  bool is_ambisonic = false;
  std::string unknown;  ///< What it states instead, in words.
};

/// A WAV file's channel mask, which CAF and FLAC have too.
StatedOrder order_in_mask(std::uint32_t mask);
/// RFC 9639, section 9.1.3.
StatedOrder order_of_flac(int channels);
/// The Vorbis I specification, section 4.3.9. Opus has the same.
StatedOrder order_of_vorbis(int channels);
/// The body of a CAF file's "chan" chunk: a layout tag, a bitmap or a label for each channel.
StatedOrder order_in_chan(std::string_view chunk);
/// The body of an ADM file's "chna" chunk, by the common definitions of ITU-R BS.2094.
StatedOrder order_in_chna(std::string_view chunk, int channels);

/// An unsigned number in up to 8 bytes.
std::uint64_t little_endian(std::string_view bytes);
std::uint64_t big_endian(std::string_view bytes);

}  // namespace dsfs::detail
