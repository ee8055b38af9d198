#include <fmt/format.h>

#include <algorithm>
#include <cmath>
#include <complex>
#include <filesystem>
#include <memory>
#include <span>

#include "binaural/dsp/fft.hpp"
#include "binaural/head/mysofa_reader.hpp"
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
  std::size_t emitters = 1;
  bool emitters_last = false;  ///< M x R x N x E; else M x R x E x N.

  /// From the file's order to [measurement][emitter][ear][value].
  [[nodiscard]] std::vector<float> by_direction(std::vector<float> stored) const {
    if (emitters == 1) return stored;
    std::vector<float> sorted(stored.size());
    for (std::size_t i = 0; i < sorted.size(); ++i) {
      const std::size_t n = i % length;
      const std::size_t row = i / length / 2;
      const std::size_t start = (row / emitters * 2 + i / length % 2) * emitters * length;
      sorted[i] =
          stored[start + (emitters_last ? n * emitters + row % emitters : row % emitters * length + n)];
    }
    return sorted;
  }
};

/// Checks the declared size before anything is allocated.
DataShape check_shape(const NetcdfFile& file, const Variable& data) {
  const auto fail = [&](const std::string& cause) { return InputError(file.name() + ": " + cause); };
  std::vector<std::size_t> shape;
  std::size_t emitters = 1;
  for (std::size_t i = 0; i < data.shape.size(); ++i) {
    if (data.dimensions[i] != "E") shape.push_back(data.shape[i]);
    if (data.dimensions[i] == "E") emitters = data.shape[i];
    if (data.dimensions[i] == "E" && i < 2 && emitters > 1)
      throw fail(data.name + " has its emitters before M or R");
  }
  if (shape.size() != 3) throw fail(data.name + " does not have the dimensions M, R, N");
  if (shape[1] != 2) throw fail(fmt::format("it has {} receiver(s), but a head needs two ears", shape[1]));
  if (shape[0] == 0 || emitters == 0 || shape[2] < 2) throw fail(data.name + " is empty");
  if (shape[0] > limits::sofa_directions / emitters || shape[2] > limits::sofa_response_samples ||
      data.elements > limits::sofa_samples) {
    throw fail(fmt::format(
        "its {} measurements of {} samples are over the limit ({} measurements, {} samples each, {} in all)",
        shape[0] * emitters, shape[2], limits::sofa_directions, limits::sofa_response_samples,
        limits::sofa_samples));
  }
  return {shape[0], shape[2], emitters, data.dimensions.back() == "E"};
}

void read_impulse_responses(const NetcdfFile& file, const Variable& data, ResponseSet& set) {
  const DataShape shape = check_shape(file, data);
  const std::size_t count = shape.measurements;
  const auto rates = read_per_measurement(file, file.require("Data.SamplingRate"), count, 1);
  if (std::count(rates.begin(), rates.end(), rates[0]) != std::ssize(rates)) {
    throw InputError(file.name() + ": Data.SamplingRate differs between measurements");
  }
  set.rate_hz = rates[0];
  require_within(set.rate_hz, file.name() + ", Data.SamplingRate",
                 {limits::lowest_rate_hz, limits::highest_rate_hz});
  set.taps = shape.length;
  set.measurements = read_sofa_geometry(file, count, shape.emitters, set.warnings);
  if (const auto variable = file.find("Data.Delay")) {
    // For each ear, or for each ear and emitter.
    const std::size_t width =
        std::count(variable->dimensions.begin(), variable->dimensions.end(), "E") > 0 ? shape.emitters : 1;
    const auto delays = read_per_measurement(file, *variable, count, 2 * width);
    for (auto& one : set.measurements) {
      for (const int ear : {0, 1})
        one.delay_s[ear] =
            delays[(one.row / shape.emitters * 2 + ear) * width + one.row % width] / set.rate_hz;
    }
  }
  std::optional<std::vector<float>> samples = read_through_libmysofa(file, data);
  set.samples = shape.by_direction(samples ? std::move(*samples) : file.read_floats(data));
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
  const DataShape shape = check_shape(file, real_part);
  const std::size_t bins = shape.length;
  const Variable imaginary_part = file.require("Data.Imag");
  if (imaginary_part.shape != real_part.shape)
    throw InputError(file.name() + ": Data.Real and Data.Imag differ in size");
  const auto [step_hz, first_bin] = read_frequency_grid(file, bins);
  set.taps = 2 * (first_bin + bins - 1);
  set.rate_hz = step_hz * static_cast<double>(set.taps);
  require_within(set.rate_hz, file.name() + ", twice the highest frequency",
                 {limits::lowest_rate_hz, limits::highest_rate_hz});
  set.measurements = read_sofa_geometry(file, shape.measurements, shape.emitters, set.warnings);
  const auto real = shape.by_direction(file.read_floats(real_part));
  const auto imaginary = shape.by_direction(file.read_floats(imaginary_part));
  RealFft fft(static_cast<int>(set.taps));
  set.samples.reserve(real.size() / bins * set.taps);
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
    read_impulse_responses(file, *responses, set);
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
