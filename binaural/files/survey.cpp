#include "binaural/files/survey.hpp"

#include <fmt/format.h>

#include <algorithm>

#include "libdsfs/io/text.hpp"
#include "libdsfs/math/vector.hpp"
#include "libdsfs/warnings.hpp"

namespace dsfs::detail {
namespace {

constexpr int pieces_per_s = 10;
/// A piece 40 dB under the loudest adds nothing to the sums over time.
constexpr float silent_share = 1e-4F;
/// Chance adds about 1 / sqrt(bandwidth x time) to IC: under this, over 0.05 in the lowest bands.
constexpr double enough_sound_s = 5;

}  // namespace

void SampleSurvey::add(std::span<const float> interleaved) {
  for (std::size_t start = 0; start < interleaved.size();
       start += sums_.size(), ++frames_, --frames_left_in_piece_) {
    if (frames_left_in_piece_ == 0) {
      piece_energies_.push_back(0);
      frames_left_in_piece_ = rate_hz_ / pieces_per_s;
    }
    float energy = 0;
    for (std::size_t channel = 0; channel < sums_.size(); ++channel) {
      const float sample = interleaved[start + channel];
      sums_[channel] += sample;
      squares_[channel] += sample * sample;
      energy += sample * sample;
    }
    piece_energies_.back() += energy;
  }
}

Warnings SampleSurvey::warnings(const std::string& file) const {
  if (frames_ == 0) return {};
  Warnings found;
  std::vector<int> offset;
  const double loudest = *std::max_element(squares_.begin(), squares_.end());
  for (std::size_t channel = 0; channel < sums_.size(); ++channel) {
    // A fifth of the power is 1 dB of level.
    if (square(sums_[channel]) / frames_ > 0.2 * squares_[channel] &&
        squares_[channel] > silent_share * loudest)
      offset.push_back(static_cast<int>(channel) + 1);
  }
  if (!offset.empty()) {
    found.push_back({code_of(WarningCode::audio_dc_offset),
                     fmt::format("{} has a DC offset on channel {}, which biases the level and raises IC in "
                                 "the low bands; remove it with a high-pass filter",
                                 file, list_numbers(offset))});
  }
  const float threshold = silent_share * *std::max_element(piece_energies_.begin(), piece_energies_.end());
  const double sounding_s =
      static_cast<double>(std::count_if(piece_energies_.begin(), piece_energies_.end(),
                                        [&](float energy) { return energy > threshold; })) /
      pieces_per_s;
  const double seconds = frames_ / rate_hz_;
  if (seconds >= 1 && sounding_s < std::min(enough_sound_s, seconds / 2)) {
    found.push_back({code_of(WarningCode::audio_mostly_silent),
                     fmt::format("{} is silent but for {:.1f} of its {:.1f} s. So little sound makes IC "
                                 "come out high by chance; use 10 s or more without long silences",
                                 file, sounding_s, seconds)});
  }
  return found;
}

}  // namespace dsfs::detail
