#pragma once

#include <Eigen/Core>
#include <array>
#include <cstdint>
#include <optional>
#include <string>
#include <string_view>
#include <vector>

#include "dsfs/audio.hpp"

// What audio files say about their channels.
namespace dsfs::detail {

struct StatedAmbisonics {
  Normalization normalization = Normalization::sn3d;
  /// From the file's channels to ACN order. Empty if they are in the usual order of their normalisation.
  Eigen::MatrixXd harmonics;
  std::string fault;  ///< What keeps dsfs from reading it, in words.
};

struct StatedOrder {
  enum class Basis {
    labels,
    mask,
    format  ///< Every file of this format with so many channels has the order.
  };

  /// Each channel's label in ITU-R BS.2051, or "LFE". Empty if the file states no order that dsfs knows.
  std::vector<std::string> labels;
  Basis basis = Basis::labels;
  std::string unknown;  ///< What it states instead, in words.
  std::optional<StatedAmbisonics> ambisonics;
  std::vector<std::string> objects;  ///< The names or IDs of its ADM objects, as the file has them.
};

/// A WAV file's channel mask, which CAF and FLAC have too.
StatedOrder order_in_mask(std::uint32_t mask);
/// RFC 9639, section 9.1.3.
StatedOrder order_of_flac(int channels);
/// The Vorbis I specification, section 4.3.9. Opus has the same.
StatedOrder order_of_vorbis(int channels);
/// The body of a CAF file's "chan" chunk: a layout tag, a bitmap or a label for each channel.
StatedOrder order_in_chan(std::string_view chunk, int channels);
/// The two identifiers with which the "uuid" chunk of an extended ambiX file can start.
inline constexpr std::array<std::string_view, 2> ambix_uuids{
    std::string_view("\x1A\xD3\x18\xC3\x00\xE5\x55\x76\xBE\x2D\x0D\xCA\x24\x60\xBC\x89", 16),
    "IEM.AT/AMBIX/XML"};
/// The rest of that chunk, which is the adaptor matrix.
StatedOrder order_in_ambix_adaptor(std::string_view bytes, int channels);
/// The body of an ADM file's "chna" chunk, by the common definitions of ITU-R BS.2094.
StatedOrder order_in_chna(std::string_view chunk, int channels);

/// An unsigned number in up to 8 bytes.
std::uint64_t little_endian(std::string_view bytes);
std::uint64_t big_endian(std::string_view bytes);

}  // namespace dsfs::detail
