#include "binaural/render/grains.hpp"

#include <algorithm>
#include <cmath>
#include <memory>
#include <numeric>

#include "libdsfs/io/numbers.hpp"
#include "libdsfs/limits.hpp"
#include "libdsfs/math/vector.hpp"

namespace dsfs::detail {
namespace {

/// The pink noise that the grains are cut from.
std::vector<float> stock_of_noise(int rate_hz, std::uint64_t seed) {
  constexpr double stock_s = 10;
  const Stream noise = noise_stream(Noise::pink, 1, rate_hz, seed);
  Block block = noise.make_block();
  std::vector<float> stock;
  while (static_cast<double>(stock.size()) < stock_s * rate_hz) {
    noise.next(block);
    stock.insert(stock.end(), block[0].begin(), block[0].end());
  }
  return stock;
}

/// A Hann window that has the gain which grain_stream() promises.
std::vector<float> grain_window(const Grains& grains, int sounding_inputs, double unit_gain, int rate_hz) {
  constexpr double most_above_noise_db = 6;
  std::vector<float> window(std::max(1LL, std::llround(grains.length_s * rate_hz)));
  for (std::size_t n = 0; n < window.size(); ++n) {
    const double position = (static_cast<double>(n) + 0.5) / static_cast<double>(window.size());
    window[n] = static_cast<float>(square(std::sin(pi * position)));
  }
  const double energy_s = std::inner_product(window.begin(), window.end(), window.begin(), 0.0) / rate_hz;
  const double power_of_input = grains.per_s * energy_s / sounding_inputs;
  const double gain =
      std::min(1 / std::sqrt(power_of_input), unit_gain * db_to_amplitude(most_above_noise_db));
  for (float& value : window) value *= static_cast<float>(gain);
  return window;
}

/// Grain i has its middle at (i + 1/2) intervals. Those before the first count too, so that overlapping
/// grains are steady from the start.
class GrainTrain {
 public:
  GrainTrain(const Grains& grains, const Placer& placer, double unit_gain, int rate_hz, std::uint64_t seed)
      : placer_(placer),
        seed_(seed),
        interval_frames_(rate_hz / grains.per_s),
        stock_(stock_of_noise(rate_hz, seed)),
        window_(grain_window(grains, placer.sounding_inputs(), unit_gain, rate_hz)),
        oldest_(-std::llround(grains.length_s * grains.per_s) - 1) {}

  void next(Block& block) {
    for (auto& channel : block) std::fill(channel.begin(), channel.end(), 0.0F);
    while (start_of(oldest_) + std::ssize(window_) <= 0) ++oldest_;
    for (std::int64_t grain = oldest_; start_of(grain) < block_frames; ++grain) add(grain, block);
    block_start_ += block_frames;
  }

 private:
  /// In frames from the block's start.
  [[nodiscard]] std::int64_t start_of(std::int64_t grain) const {
    const std::int64_t middle = std::llround((static_cast<double>(grain) + 0.5) * interval_frames_);
    return middle - std::ssize(window_) / 2 - block_start_;
  }

  /// Each grain has random numbers of its own, so it is the same in every block that it reaches into.
  void add(std::int64_t grain, Block& block) {
    constexpr std::int64_t past_other_streams = std::int64_t{1} << 40;
    Random random(seed_, past_other_streams + grain);
    const std::size_t in_stock = random.bits() % (stock_.size() - window_.size());
    const std::int64_t start = start_of(grain);
    const std::int64_t first = std::max<std::int64_t>(0, -start);
    const std::int64_t end = std::min<std::int64_t>(std::ssize(window_), block_frames - start);
    samples_.resize(end - first);
    for (std::int64_t n = first; n < end; ++n) samples_[n - first] = window_[n] * stock_[in_stock + n];
    placer_.choose(random).add_to(block, start + first, samples_);
  }

  Placer placer_;
  std::uint64_t seed_;
  double interval_frames_;
  std::vector<float> stock_;
  std::vector<float> window_;
  std::int64_t oldest_;  // No earlier grain reaches into the block.
  std::int64_t block_start_ = 0;
  std::vector<float> samples_;
};

}  // namespace

Stream grain_stream(const Grains& grains, const Placer& placer, double unit_gain, int rate_hz,
                    std::uint64_t seed) {
  require_within(grains.per_s, "the number of grains a second", limits::grains_per_s);
  require_within(1000 * grains.length_s, "a grain's length in milliseconds", limits::grain_length_ms);
  const auto train = std::make_shared<GrainTrain>(grains, placer, unit_gain, rate_hz, seed);
  return {.channels = placer.inputs(), .rate_hz = rate_hz, .endless = true, .next = [train](Block& block) {
            train->next(block);
          }};
}

}  // namespace dsfs::detail
