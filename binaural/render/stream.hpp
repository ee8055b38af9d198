#pragma once

#include <cstdint>
#include <functional>
#include <span>
#include <vector>

namespace dsfs::detail {

inline constexpr int block_frames = 8192;

/// [channel][block_frames]
using Block = std::vector<std::vector<float>>;

/// Audio that is made block by block, so that its length costs no memory.
struct Stream {
  int channels = 0;
  int rate_hz = 0;
  std::int64_t frames = 0;
  /// Frames to drop before those, in which the filters fill with steady noise.
  std::int64_t lead_in_frames = 0;
  bool endless = false;
  /// Fills a block of `channels` channels; with silence once a file has ended.
  std::function<void(Block&)> next;

  [[nodiscard]] Block make_block() const {
    Block block(channels, std::vector<float>(block_frames));
    return block;
  }
};

/// Impulse responses as [input][output][tap].
using FilterMatrix = std::vector<std::vector<std::vector<float>>>;

/// Each output is the sum of the inputs through their filters, by overlap-add. A file grows by the filters'
/// tail.
Stream convolve(Stream input, FilterMatrix filters);

/// The channels of one file's stream, and then those of another.
Stream side_by_side(const Stream& first, const Stream& second);

/// Hands over the stream's frames, interleaved, with both ends faded over 10 ms.
void drain(const Stream& stream, const std::function<void(std::span<float>)>& take);

}  // namespace dsfs::detail
