#include <fmt/core.h>
#include <mysofa.h>

#include <algorithm>

#include "binaural/dsp/fft.hpp"
#include "binaural/head/sofa_geometry.hpp"
#include "libdsfs/io/numbers.hpp"
#include "libdsfs/io/text.hpp"
#include "libdsfs/limits.hpp"

namespace dsfs::detail {
namespace {

using Variable = NetcdfFile::Variable;

struct DataShape {
  std::size_t measurements;
  std::size_t length;
};

/// Checks the declared size before anything is allocated.
DataShape check_shape(const NetcdfFile& file, const Variable& data) {
  const auto fail = [&](const std::string& cause) { return InputError(file.name() + ": " + cause); };
  std::vector<std::size_t> shape;
  for (std::size_t i = 0; i < data.shape.size(); ++i) {
    if (data.dimensions[i] != "E") {
      shape.push_back(data.shape[i]);
    } else if (data.shape[i] != 1) {
      throw fail(fmt::format(
          "it has {} emitters, as room responses and spherical harmonics do; use free-field HRIRs",
          data.shape[i]));
    }
  }
  if (shape.size() != 3) throw fail(data.name + " does not have the dimensions M, R, N");
  if (shape[1] != 2) throw fail(fmt::format("it has {} receiver(s), but a head needs two ears", shape[1]));
  if (shape[0] == 0 || shape[2] < 2) throw fail(data.name + " is empty");
  if (shape[0] > limits::sofa_directions || shape[2] > limits::sofa_response_samples ||
      data.elements > limits::sofa_samples) {
    throw fail(fmt::format(
        "its {} measurements of {} samples are over the limit ({} measurements, {} samples each, {} in all)",
        shape[0], shape[2], limits::sofa_directions, limits::sofa_response_samples, limits::sofa_samples));
  }
  return {shape[0], shape[2]};
}

/// libmysofa 1.3.1 can succeed with wrong data, so it gets only the storage that it reads right, and only
/// files whose size fits what they declare. Empty if it declines; netCDF then reads the same samples.
std::vector<float> read_with_libmysofa(const NetcdfFile& file, const Variable& data,
                                       const std::filesystem::path& path) {
  constexpr double most_samples = 1 << 22;
  if (!file.has_standard_storage(data) || data.elements > std::min(most_samples, 4.0 * file.size_bytes()))
    return {};
  int status = MYSOFA_OK;
  const std::unique_ptr<MYSOFA_HRTF, decltype(&mysofa_free)> hrtf(
      mysofa_load(std::filesystem::absolute(path).c_str(), &status), mysofa_free);
  if (!hrtf || status != MYSOFA_OK || hrtf->DataIR.values == nullptr ||
      hrtf->DataIR.elements != data.elements)
    return {};
  const std::span samples(hrtf->DataIR.values, hrtf->DataIR.elements);
  if (!std::all_of(samples.begin(), samples.end(), [](float sample) { return std::abs(sample) < 1e30F; }))
    return {};
  return {samples.begin(), samples.end()};
}

void read_impulse_responses(const NetcdfFile& file, const Variable& data, const std::filesystem::path& path,
                            ResponseSet& set) {
  const auto [count, taps] = check_shape(file, data);
  const auto rates = read_per_measurement(file, file.require("Data.SamplingRate"), count, 1);
  if (std::count(rates.begin(), rates.end(), rates[0]) != std::ssize(rates)) {
    throw InputError(file.name() + ": Data.SamplingRate differs between measurements");
  }
  set.rate_hz = rates[0];
  require_within(set.rate_hz, file.name() + ", Data.SamplingRate",
                 {limits::lowest_rate_hz, limits::highest_rate_hz});
  set.taps = taps;
  set.measurements = read_sofa_geometry(file, count, set.warnings);
  if (const auto variable = file.find("Data.Delay")) {
    const auto delays = read_per_measurement(file, *variable, count, 2);
    for (auto& one : set.measurements)
      one.delay_s = {delays[2 * one.row] / set.rate_hz, delays[2 * one.row + 1] / set.rate_hz};
  }
  set.samples = read_with_libmysofa(file, data, path);
  if (set.samples.empty()) set.samples = file.read_floats(data);
}

struct FrequencyGrid {
  double step_hz;
  std::size_t first_bin;
};

FrequencyGrid read_frequency_grid(const NetcdfFile& file, std::size_t bins) {
  const auto hz = read_per_measurement(file, file.require("N"), 1, bins);
  const double step_hz = (hz.back() - hz.front()) / static_cast<double>(bins - 1);
  const double first_bin = std::round(hz.front() / step_hz);
  bool even = step_hz > 0 && first_bin >= 0 && first_bin <= static_cast<double>(bins) / 8 + 1;
  for (std::size_t k = 0; even && k < bins; ++k)
    even = std::abs(hz[k] / step_hz - first_bin - static_cast<double>(k)) < 0.01;
  if (!even)
    throw InputError(
        file.name() +
        ": its frequencies N are not evenly spaced from near 0 Hz, so they give no impulse responses");
  return {step_hz, static_cast<std::size_t>(first_bin)};
}

void read_transfer_functions(const NetcdfFile& file, const Variable& real_part, ResponseSet& set) {
  const auto [count, bins] = check_shape(file, real_part);
  const Variable imaginary_part = file.require("Data.Imag");
  if (imaginary_part.shape != real_part.shape)
    throw InputError(file.name() + ": Data.Real and Data.Imag differ in size");
  const auto [step_hz, first_bin] = read_frequency_grid(file, bins);
  set.taps = 2 * (first_bin + bins - 1);
  set.rate_hz = step_hz * static_cast<double>(set.taps);
  require_within(set.rate_hz, file.name() + ", twice the highest frequency",
                 {limits::lowest_rate_hz, limits::highest_rate_hz});
  set.measurements = read_sofa_geometry(file, count, set.warnings);

  const auto real = file.read_floats(real_part);
  const auto imaginary = file.read_floats(imaginary_part);
  RealFft fft(static_cast<int>(set.taps));
  set.samples.reserve(2 * count * set.taps);
  for (std::size_t start = 0; start < real.size(); start += bins) {
    for (std::size_t k = 0; k < bins; ++k)
      fft.bins()[first_bin + k] = {real[start + k], imaginary[start + k]};
    // Below the first frequency, hold its magnitude and let its phase run to zero.
    const Complex lowest = fft.bins()[first_bin];
    for (std::size_t k = 0; k < first_bin; ++k) {
      fft.bins()[k] = std::polar(std::abs(lowest),
                                 std::arg(lowest) * static_cast<float>(k) / static_cast<float>(first_bin));
    }
    const auto response = fft.inverse();
    set.samples.insert(set.samples.end(), response.begin(), response.end());
  }
}

}  // namespace

ResponseSet read_sofa(const std::filesystem::path& path) {
  const NetcdfFile file(path);
  ResponseSet set{.name = file.name()};
  if (const auto responses = file.find("Data.IR")) {
    read_impulse_responses(file, *responses, path, set);
  } else if (const auto real_part = file.find("Data.Real")) {
    read_transfer_functions(file, *real_part, set);
  } else {
    throw InputError(
        fmt::format("{}: it holds neither impulse responses (Data.IR) nor transfer functions (Data.Real); "
                    "its DataType is {}",
                    file.name(), quote(file.attribute("DataType"))));
  }
  return set;
}

}  // namespace dsfs::detail
