#include "binaural/fast/row_format.hpp"

#include <Eigen/Core>
#include <algorithm>
#include <bit>

#include "libdsfs/math/linear_algebra.hpp"
#include "libdsfs/math/vector.hpp"

namespace dsfs::detail {
namespace {

constexpr double envelope_from_hz = 2000;
constexpr double lags_per_carrier_period = 4.5;
constexpr double lags_per_inverse_width = 6;
/// The share of a band's correlation energy that its stored shapes may miss.
constexpr double tolerated_loss = 3e-4;

/// The even or the odd part of a band's correlation.
struct Part {
  Eigen::MatrixXd waves;  // [lag][bin]: the cosine or the sine.
  SymmetricEigen components;
};

Part analyse_part(const Band& band, const BandGroup& group, double step_s, double phase) {
  const auto bins = std::ssize(band.weights);
  Part part{Eigen::MatrixXd(group.half_lags, bins)};
  for (int k = 0; k < bins; ++k) {
    const double hz = (band.first_bin + k) * bin_hz - (group.envelope ? band.centre_hz : 0);
    for (int j = 0; j < group.half_lags; ++j)
      part.waves(j, k) = std::cos(2 * pi * hz * (j + 0.5) * step_s - phase);
  }
  const Eigen::VectorXd weights = Eigen::Map<const Eigen::VectorXf>(band.weights.data(), bins).cast<double>();
  part.components = symmetric_eigen((part.waves * weights.asDiagonal()).lazyProduct(part.waves.transpose()));
  return part;
}

int terms_needed(const std::array<Part, 2>& parts) {
  const Eigen::VectorXd energy = parts[0].components.values + parts[1].components.values;
  int terms = 1;
  while (terms < most_terms && terms < energy.size() &&
         energy.tail(energy.size() - terms).sum() > tolerated_loss * energy.sum())
    ++terms;
  return terms;
}

}  // namespace

RowFormat::RowFormat(const std::vector<Band>& bands, const std::vector<double>& reference_ild_db) {
  for (std::size_t first = 0; first < bands.size(); first += group_lanes) {
    const std::size_t count = std::min<std::size_t>(group_lanes, bands.size() - first);
    add_group(std::span(bands).subspan(first, count));
    for (std::size_t lane = 0; lane < count; ++lane) {
      groups_.back().reference_ild_db[lane] = static_cast<float>(reference_ild_db[first + lane]);
      groups_.back().share[lane] = 1.0F / static_cast<float>(bands.size());
    }
  }
  row_floats_ = (row_floats_ + 2 * widest_lanes - 1) / (2 * widest_lanes) * 2 * widest_lanes;
}

void RowFormat::add_group(std::span<const Band> bands) {
  BandGroup group{.envelope = bands.front().centre_hz >= envelope_from_hz, .offset = row_floats_};
  const double lags_per_s = group.envelope ? lags_per_inverse_width * bands.back().width_hz
                                           : lags_per_carrier_period * bands.back().centre_hz;
  group.half_lags =
      std::clamp(static_cast<int>(std::ceil(lags_per_s * largest_lag_s + 0.5)), 4, most_half_lags);

  std::vector<std::array<Part, 2>> parts;
  for (const Band& band : bands) {
    // An envelope that rises towards the last lag counts only up to the last carrier peak before it.
    const double reach_s = largest_lag_s - (group.envelope ? 0.2 / band.centre_hz : 0);
    const double step_s = reach_s / (group.half_lags - 0.5);
    group.step_cosine[parts.size()] = static_cast<float>(std::cos(2 * pi * band.centre_hz * step_s));
    parts.push_back({analyse_part(band, group, step_s, 0), analyse_part(band, group, step_s, pi / 2)});
    group.terms = std::max(group.terms, terms_needed(parts.back()));
  }

  group.shapes.resize(group.half_lags * 2 * group.terms * group_lanes);
  for (std::size_t lane = 0; lane < bands.size(); ++lane) {
    const Band& band = bands[lane];
    const int bins = (static_cast<int>(band.weights.size()) + widest_lanes - 1) / widest_lanes * widest_lanes;
    const int first_bin = std::min(band.first_bin, bin_count - bins);
    std::vector<float> matrix((1 + 2 * group.terms) * bins);
    float* const first_row = &matrix[band.first_bin - first_bin];
    std::copy(band.weights.begin(), band.weights.end(), first_row);
    for (int term = 0; term < 2 * group.terms; ++term) {
      const Part& part = parts[lane][term / group.terms];
      const Eigen::VectorXd shape = part.components.vectors.col(term % group.terms);
      for (int j = 0; j < group.half_lags; ++j)
        group.shapes[(j * 2 * group.terms + term) * group_lanes + lane] = static_cast<float>(shape[j]);
      for (int k = 0; k < part.waves.cols(); ++k)
        first_row[(1 + term) * bins + k] = static_cast<float>(shape.dot(part.waves.col(k))) * band.weights[k];
    }
    projections_.push_back({first_bin, bins, std::move(matrix)});
  }
  row_floats_ += (2 + (group.envelope ? 4 : 2) * group.terms) * group_lanes;
  groups_.push_back(std::move(group));
}

// c(+-tau) = (cos . Re S -+ sin . Im S) + i (cos . Im S +- sin . Re S)
void RowFormat::project(const EarSpectra& spectra, Word* row) const {
  std::vector<float> values(row_floats_);
  for (std::size_t b = 0; b < projections_.size(); ++b) {
    const auto& [first, bins, matrix] = projections_[b];
    const BandGroup& group = groups_[b / group_lanes];
    const auto out = [&](int index) -> float& {
      return values[group.offset + index * group_lanes + b % group_lanes];
    };
    const auto powers =
        dot_with_both(std::span(matrix).first(bins), &spectra.left[first], &spectra.right[first]);
    out(0) = powers[0];
    out(1) = powers[1];
    for (int term = 0; term < 2 * group.terms; ++term) {
      const auto [real, imaginary] =
          dot_with_both(std::span(matrix).subspan((1 + term) * bins, bins), &spectra.cross_real[first],
                        &spectra.cross_imaginary[first]);
      const bool even = term < group.terms;
      out(2 + term) = even ? real : -imaginary;
      if (group.envelope) out(2 + 2 * group.terms + term) = even ? imaginary : real;
    }
  }
  pack(values.data(), row);
}

void RowFormat::pack(const float* values, Word* row) const {
  constexpr Word half = 0x8000;
  // Under a zero, the second value's bits would make a slow subnormal number.
  const auto bits = [](float value) {
    return std::bit_cast<Word>(std::abs(value) < 1e-14F ? 1e-14F : value);
  };
  for (int i = 0; i < row_words(); ++i) {
    const Word second = (bits(values[i + row_words()]) + half) >> 16;
    row[i] =
        ((bits(values[i]) - second + half) & 0xFFFF0000) | second;  // The nearest that ends in these bits.
  }
}

void RowFormat::add_unpacked(const Word* row, float weight, float* values) const {
  const int words = row_words();
  for (int i = 0; i < words; ++i) {
    values[i] += weight * std::bit_cast<float>(row[i]);
    values[i + words] += weight * std::bit_cast<float>(row[i] << 16);
  }
}

}  // namespace dsfs::detail
