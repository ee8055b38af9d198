#include "libdsfs/scene/column.hpp"

#include <Eigen/Core>
#include <algorithm>
#include <cmath>
#include <mutex>

#include "libdsfs/math/vector.hpp"

namespace dsfs::detail {
namespace {

constexpr int tones_per_band = 5;
using Tones = Eigen::Array<float, tones_per_band * default_band_count, 1>;

// Rows lie 10 % apart in distance. Along a row, cells are even within the beam and 6 % apart beyond it.
constexpr double nearest_m = 0.02;
constexpr double row_step = 0.1;
constexpr double cell_step = 0.06;

const Tones& wave_numbers() {
  static const Tones numbers = [] {
    Tones k;
    for (int i = 0; i < k.size(); ++i) {
      const double centre_hz = default_band_hz(i / tones_per_band);
      const double hz =
          centre_hz + erb_width_hz(centre_hz) * (i % tones_per_band / (tones_per_band - 1.0) - 0.5);
      k[i] = static_cast<float>(2 * pi * hz / speed_of_sound_m_s);
    }
    return k;
  }();
  return numbers;
}

/// The mean wave of a straight piece whose ends' paths differ by this much.
Tones sinc_of(double path_difference_m) {
  const Tones half_phase =
      wave_numbers() * static_cast<float>(std::max(std::abs(path_difference_m) / 2, 1e-9));
  return half_phase.sin() / half_phase;
}

Spectrum band_means(const Tones& powers) {
  Spectrum means;
  for (int b = 0; b < default_band_count; ++b)
    means[b] = powers.segment<tones_per_band>(b * tones_per_band).mean();
  return means;
}

}  // namespace

// p = mean of exp(-ikr) / r over the line, in pieces so short that the phase is linear within 0.05 rad.
Spectrum ColumnPattern::summed(double across_m, double along_m) const {
  const double middle_m = std::hypot(across_m, along_m);
  const double closest_m = std::hypot(across_m, std::max(0.0, std::abs(along_m) - length_m_ / 2));
  const int pieces = static_cast<int>(
      std::clamp(length_m_ * std::sqrt(wave_numbers().maxCoeff() / (0.4 * closest_m)), 4.0, 300.0));
  const auto distance_m = [&](double piece) {
    return std::hypot(across_m, along_m - length_m_ * (piece / pieces - 0.5));
  };
  Tones real = Tones::Zero();
  Tones imaginary = Tones::Zero();
  for (int i = 0; i < pieces; ++i) {
    const double r = distance_m(i + 0.5);
    const Tones phase = wave_numbers() * static_cast<float>(r - middle_m);
    const Tones amplitude =
        sinc_of(distance_m(i + 1) - distance_m(i)) * static_cast<float>(middle_m / r / pieces);
    real += amplitude * phase.cos();
    imaginary += amplitude * phase.sin();
  }
  return band_means(real.square() + imaginary.square());
}

Spectrum ColumnPattern::far_power(double sine) const {
  return band_means(sinc_of(length_m_ * sine).square());
}

double ColumnPattern::beam_m(double across_m) const {
  const double far_beam_rad = std::min(1.0, 2 * pi / wave_numbers()[wave_numbers().size() - 1] / length_m_);
  return std::sqrt(square(length_m_ / 2) + square(across_m * far_beam_rad));
}

const Spectrum& ColumnPattern::tabled(int row, int cell) const {
  return cells_.at(row * column_cells + cell, [&] {
    const double across_m = nearest_m * std::exp(row_step * row);
    return summed(across_m, beam_m(across_m) / 2 * std::sinh(cell_step * cell));
  });
}

Spectrum ColumnPattern::relative_power(double across_m, double along_m) const {
  across_m = std::max(across_m, nearest_m);
  const double down = std::min(std::log(across_m / nearest_m) / row_step, row_count - 1.001);
  const double along =
      std::min(std::asinh(2 * std::abs(along_m) / beam_m(across_m)) / cell_step, column_cells - 1.001);
  const auto index = static_cast<int>(down);
  const auto cell = static_cast<int>(along);
  const std::array near{tabled(index, cell), tabled(index, cell + 1)};
  const std::array far{tabled(index + 1, cell), tabled(index + 1, cell + 1)};
  const auto s = static_cast<float>(along - cell);
  const auto t = static_cast<float>(down - index);
  Spectrum power;
  for (int b = 0; b < default_band_count; ++b)
    power[b] = (1 - t) * ((1 - s) * near[0][b] + s * near[1][b]) + t * ((1 - s) * far[0][b] + s * far[1][b]);
  return power;
}

}  // namespace dsfs::detail
