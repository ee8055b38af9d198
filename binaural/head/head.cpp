#include "dsfs/head.hpp"

#include <fmt/format.h>
#include <tbb/parallel_invoke.h>

#include <algorithm>
#include <array>
#include <cmath>
#include <filesystem>
#include <memory>
#include <mutex>
#include <numeric>
#include <span>

#include "binaural/dsp/bins.hpp"
#include "binaural/head/model.hpp"
#include "libdsfs/math/vector.hpp"
#include "libdsfs/warnings.hpp"

namespace dsfs {
namespace {

using namespace detail;

constexpr std::size_t most_cached_directions = 6000;
constexpr int onset_transform_size = 2048;

/// FFTW takes about as long to plan as a small file takes to read, so the usual plans are made meanwhile.
ResponseSet read_while_planning(const std::filesystem::path& path) {
  ResponseSet set;
  tbb::parallel_invoke(
      [] {
        RealFft(onset_transform_size).inverse();
        for (const int rate_hz : {48000, 44100}) RealFft(grid_period_samples(rate_hz)).forward();
      },
      [&] { set = read_sofa(path); });
  return set;
}

ResponseSet conditioned(ResponseSet set) {
  condition_responses(set);
  return set;
}

std::vector<Vec3> directions_of(const ResponseSet& set) {
  std::vector<Vec3> directions;
  for (const auto& measurement : set.measurements) directions.push_back(measurement.direction);
  return directions;
}

/// When the response, low-passed near 10 kHz, first reaches 12 % of its peak. The low threshold finds the
/// weak first wave at the shadowed ear; the peak or an envelope would jump between the paths around the head.
double find_onset_s(std::span<const Complex> bins) {
  constexpr int size = onset_transform_size;
  static const auto low_pass = [] {
    std::array<float, bin_count> gains{};
    for (int k = 1; k < bin_count; ++k)
      gains[k] = static_cast<float>(std::exp(-std::min(square(k * bin_hz / 10000) / 2, 50.0)));
    return gains;
  }();
  thread_local RealFft fft(size);
  std::fill(fft.bins().begin(), fft.bins().end(), Complex());
  for (int k = 0; k < bin_count; ++k) fft.bins()[k] = bins[k] * low_pass[k];
  const auto samples = fft.inverse();
  // Two passes are faster than one that keeps the index.
  const float largest = std::transform_reduce(
      samples.begin(), samples.end(), 0.0F, [](float a, float b) { return std::max(a, b); },
      [](float sample) { return std::abs(sample); });
  const auto peak = static_cast<int>(std::find_if(samples.begin(), samples.end(),
                                                  [&](float sample) { return std::abs(sample) == largest; }) -
                                     samples.begin());
  const auto magnitude = [&](int i) { return std::abs(samples[(i + size) % size]); };
  const float threshold = 0.12F * magnitude(peak);
  int i = peak - size / 40;  // From 1 ms before the peak.
  while (magnitude(i) < threshold) ++i;
  const float rise = magnitude(i) - magnitude(i - 1);
  const double onset = rise > 0 ? i - std::min(1.0F, (magnitude(i) - threshold) / rise) : i;
  return (onset > 0.75 * size ? onset - size : onset) * grid_period_s / size;
}

void warn_without_time_differences(const Head::Model& model, Warnings& warnings) {
  const auto& all = model.set().measurements;
  const auto is_less_lateral = [](const auto& a, const auto& b) {
    return std::abs(a.direction.y) < std::abs(b.direction.y);
  };
  const auto lateral = std::max_element(all.begin(), all.end(), is_less_lateral);
  const double difference_ms =
      1000 * std::abs(model.onset_difference_s(static_cast<int>(lateral - all.begin())));
  if (std::abs(lateral->direction.y) < 0.7 || difference_ms > 0.15) return;
  warnings.push_back(
      {code_of(WarningCode::hrtf_no_time_difference),
       fmt::format(
           "{}: a source at the side reaches both ears within {:.2f} ms, where a head gives about 0.7. "
           "Its delays were removed, so IC comes out too high",
           model.set().name, difference_ms)});
}

}  // namespace

Head::Model::Model(ResponseSet set)
    : set_(conditioned(std::move(set))),
      mesh_(directions_of(set_)),
      cache_(set_.measurements.size() <= most_cached_directions ? set_.measurements.size() : 0) {
  warn_without_time_differences(*this, set_.warnings);
}

std::shared_ptr<const Head::Model::Aligned> Head::Model::align(int measurement) const {
  const auto& source = set_.measurements[measurement];
  auto result = std::make_shared<Aligned>();
  // For a rate that does not fit the period, rounding stretches the spectrum by under 0.2 %.
  RealFft fft(grid_period_samples(set_.rate_hz));
  for (const int ear : {0, 1}) {
    const auto bins = fft.forward(set_.response(source, ear));
    std::copy_n(bins.begin(), std::min<std::size_t>(bins.size(), bin_count), result->ears[ear].begin());
    const double onset_s = find_onset_s(result->ears[ear]);
    delay_bins(result->ears[ear], -onset_s * bin_hz);
    result->onset_s[ear] = onset_s + source.delay_s[ear];
  }
  return result;
}

std::shared_ptr<const Head::Model::Aligned> Head::Model::aligned(int measurement) const {
  if (cache_.empty()) return align(measurement);
  Slot& slot = cache_[measurement];
  std::call_once(slot.filled, [&] { slot.aligned = align(measurement); });
  return slot.aligned;
}

double Head::Model::onset_difference_s(int measurement) const {
  const auto onsets_s = aligned(measurement)->onset_s;
  return onsets_s[1] - onsets_s[0];
}

void Head::Model::responses(Vec3 direction, EarResponses& out) const {
  if (set_.axially_symmetric) direction = {std::hypot(direction.x, direction.z), direction.y, 0};
  std::array<std::shared_ptr<const Aligned>, 3> held;
  std::array<std::array<WeightedBins, 3>, 2> parts{};
  std::array<double, 2> onset_s{};
  std::size_t count = 0;
  for (const auto& share : mesh_.neighbours(direction)) {
    if (share.weight == 0) continue;
    held.at(count) = aligned(share.index);
    for (const int ear : {0, 1}) {
      onset_s[ear] += share.weight * held[count]->onset_s[ear];
      parts[ear][count] = {held[count]->ears[ear].data(), static_cast<float>(share.weight)};
    }
    ++count;
  }
  for (const int ear : {0, 1})
    blend_bins(std::span(parts[ear]).first(count), onset_s[ear] * bin_hz, out[ear]);
}

double Head::Model::gap_deg(Vec3 direction, double enough_deg) const {
  return set_.axially_symmetric ? 0 : mesh_.gap_deg(direction, enough_deg);
}

Head Head::kemar() { return Head(std::make_shared<Model>(kemar_responses())); }

Head Head::sphere() { return Head(std::make_shared<Model>(sphere_responses())); }
Head Head::from_sofa(const std::filesystem::path& path) {
  return Head(std::make_shared<Model>(read_while_planning(path)));
}

const std::string& Head::name() const { return model_->set().name; }
std::size_t Head::directions() const { return model_->set().measurements.size(); }
double Head::sample_rate_hz() const { return model_->set().rate_hz; }
const Warnings& Head::warnings() const { return model_->set().warnings; }

}  // namespace dsfs
