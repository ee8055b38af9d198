#include "binaural/render/stream.hpp"

#include <tbb/parallel_for.h>

#include <algorithm>
#include <bit>

#include "binaural/dsp/fft.hpp"
#include "libdsfs/math/vector.hpp"

namespace dsfs::detail {
namespace {

/// The smallest size of the form 4, 5 or 6 times a power of two, which FFTW is fast at.
int fast_size(std::size_t least) {
  const std::size_t unit = std::max<std::size_t>(std::bit_floor(least) / 4, 1);
  const std::size_t multiple = (least + unit - 1) / unit;
  return static_cast<int>((multiple == 7 ? 8 : multiple) * unit);
}

class Convolver {
 public:
  Convolver(Stream input, FilterMatrix filters, std::size_t taps)
      : input_(std::move(input)), block_(input_.make_block()) {
    const int size = fast_size(block_frames + taps);
    for (auto& row : filters) {
      RealFft& fft = inputs_.emplace_back(size);
      for (const auto& filter : row) {
        // An empty filter passes nothing, and costs nothing.
        const auto bins = filter.empty() ? std::span<Complex>() : fft.forward(filter);
        for (Complex& bin : bins) bin /= static_cast<float>(size);
        spectra_.emplace_back(bins.begin(), bins.end());
      }
      if (outputs_.empty()) overlaps_.assign(row.size(), std::vector<float>(size));
      while (outputs_.size() < row.size()) outputs_.emplace_back(size);
      row.clear();
    }
  }

  void next(Block& out) {
    input_.next(block_);
    tbb::parallel_for(std::size_t{0}, inputs_.size(), [&](std::size_t i) { inputs_[i].forward(block_[i]); });
    tbb::parallel_for(std::size_t{0}, outputs_.size(), [&](std::size_t o) { mix(o, out[o]); });
  }

 private:
  void mix(std::size_t output, std::vector<float>& out) {
    const auto sum = outputs_[output].bins();
    std::fill(sum.begin(), sum.end(), Complex());
    for (std::size_t i = 0; i < inputs_.size(); ++i) {
      const auto bins = inputs_[i].bins();
      const auto& filter = spectra_[i * outputs_.size() + output];
      for (std::size_t k = 0; k < filter.size(); ++k) sum[k] += bins[k] * filter[k];
    }
    const auto samples = outputs_[output].inverse();
    auto& overlap = overlaps_[output];
    std::transform(samples.begin(), samples.end(), overlap.begin(), overlap.begin(), std::plus());
    std::copy_n(overlap.begin(), block_frames, out.begin());
    std::fill(std::copy(overlap.begin() + block_frames, overlap.end(), overlap.begin()), overlap.end(), 0.0F);
  }

  Stream input_;
  Block block_;
  std::vector<RealFft> inputs_;
  std::vector<RealFft> outputs_;
  std::vector<std::vector<Complex>> spectra_;
  Block overlaps_;
};

}  // namespace

Stream convolve(Stream input, FilterMatrix filters) {
  std::size_t taps = 0;
  for (const auto& row : filters) {
    for (const auto& filter : row) taps = std::max(taps, filter.size());
  }
  Stream output = input;
  output.channels = static_cast<int>(filters.front().size());
  (output.endless ? output.lead_in_frames : output.frames) += static_cast<std::int64_t>(taps);
  output.next = [state = std::make_shared<Convolver>(std::move(input), std::move(filters), taps)](
                    Block& block) { state->next(block); };
  return output;
}

Stream side_by_side(const Stream& first, const Stream& second) {
  const auto next = [first, second, a = first.make_block(), b = second.make_block()](Block& out) mutable {
    first.next(a);
    second.next(b);
    std::copy(b.begin(), b.end(), std::copy(a.begin(), a.end(), out.begin()));
  };
  return {.channels = first.channels + second.channels,
          .rate_hz = first.rate_hz,
          .frames = std::max(first.frames, second.frames),
          .next = next};
}

void drain(const Stream& stream, const std::function<void(std::span<float>)>& take) {
  const double fade_frames = 0.01 * stream.rate_hz;
  Block block = stream.make_block();
  std::vector<float> interleaved(static_cast<std::size_t>(stream.channels) * block_frames);
  for (std::int64_t start = -stream.lead_in_frames; start < stream.frames; start += block_frames) {
    stream.next(block);
    std::size_t count = 0;
    for (std::int64_t frame = std::max<std::int64_t>(start, 0);
         frame < std::min(start + block_frames, stream.frames); ++frame) {
      const double position = static_cast<double>(std::min(frame, stream.frames - 1 - frame)) / fade_frames;
      const auto gain = position < 1 ? static_cast<float>(square(std::sin(pi / 2 * position))) : 1.0F;
      for (const auto& channel : block) interleaved[count++] = gain * channel[frame - start];
    }
    if (count > 0) take(std::span(interleaved).first(count));
  }
}

}  // namespace dsfs::detail
