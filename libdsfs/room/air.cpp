#include "libdsfs/room/air.hpp"

#include <algorithm>
#include <cmath>
#include <numbers>

namespace dsfs::detail {
namespace {

/// Linear between whole metres, which is within 1e-4.
template <class Values>
class AirTable {
 public:
  template <class Frequency>
  explicit AirTable(const Frequency& hz_of) : rows_(longest_m + 2) {
    for (std::size_t k = 0; k < loss_per_m_.size(); ++k)
      loss_per_m_[k] = static_cast<float>(air_loss_per_m(hz_of(static_cast<int>(k))));
    for (std::size_t metres = 0; metres < rows_.size(); ++metres)
      rows_[metres] = exact(static_cast<double>(metres));
  }

  Values operator()(double distance_m) const {
    if (!(distance_m < longest_m)) return exact(distance_m);
    const auto below = static_cast<int>(distance_m);
    const auto rest = static_cast<float>(distance_m - below);
    const Values* const row = &rows_[below];
    Values kept;
    for (std::size_t k = 0; k < kept.size(); ++k) kept[k] = row[0][k] + rest * (row[1][k] - row[0][k]);
    return kept;
  }

 private:
  static constexpr int longest_m = 255;

  [[nodiscard]] Values exact(double distance_m) const {
    Values kept;
    for (std::size_t k = 0; k < kept.size(); ++k)
      kept[k] = std::exp(-std::min(loss_per_m_[k] * static_cast<float>(distance_m), 25.0F));
    return kept;
  }

  Values loss_per_m_{};
  std::vector<Values> rows_;
};

}  // namespace

double air_loss_per_m(double hz) {
  OctaveValues logarithms{1.31, 2.73, 4.66, 9.86, 29.4, 104};  // dB/km
  for (double& value : logarithms) value = std::log(value);
  return std::exp(value_at(logarithms, hz)) * std::numbers::ln10 / 10'000;
}

Spectrum air_in_bands(double distance_m) {
  static const AirTable<Spectrum> table(default_band_hz);
  return table(distance_m);
}

CoarseSpectrum air_in_coarse_bands(double distance_m) {
  static const AirTable<CoarseSpectrum> table([](int k) { return coarse_bands_hz.at(k); });
  return table(distance_m);
}

}  // namespace dsfs::detail
