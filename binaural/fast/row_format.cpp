#include "binaural/fast/row_format.hpp"

#include <Eigen/Core>
#include <algorithm>
#include <bit>
#include <cmath>
#include <numeric>

#include "libdsfs/math/linear_algebra.hpp"
#include "libdsfs/math/vector.hpp"

namespace dsfs::detail {
namespace {

// Chosen so that the fast path stays within 0.02 of the plain one in IC; fast_path_test.cpp holds them to
// that.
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
  cell_groups_.resize((bands.size() + group_lanes - 1) / group_lanes);
  std::iota(cell_groups_.begin(), cell_groups_.end(), 0);
  for (std::size_t first = 0; first < bands.size(); first += group_lanes) {
    const std::size_t count = std::min<std::size_t>(group_lanes, bands.size() - first);
    add_group(std::span(bands).subspan(first, count));
    for (std::size_t lane = 0; lane < count; ++lane) {
      groups_.back().reference_ild_db[lane] = static_cast<float>(reference_ild_db[first + lane]);
      groups_.back().share[lane] = 1.0F / static_cast<float>(bands.size());
    }
  }
  while (cell_groups_.size() * group_lanes % widest_lanes != 0) cell_groups_.push_back(0);
  row_floats_ = 2 * group_lanes * static_cast<int>(cell_groups_.size());
}

void RowFormat::add_group(std::span<const Band> bands) {
  BandGroup group{.envelope = bands.front().centre_hz >= envelope_from_hz,
                  .first_cell = static_cast<int>(cell_groups_.size())};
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
    const auto at = [&](int cell) { return cell * group_lanes + static_cast<int>(lane); };
    projections_.push_back({first_bin, bins, std::move(matrix), group.terms,
                            at(static_cast<int>(groups_.size())), at(group.first_cell),
                            group.envelope ? at(group.first_cell + group.terms) : -1, group_lanes});
  }
  cell_groups_.insert(cell_groups_.end(), (group.envelope ? 2 : 1) * group.terms,
                      static_cast<int>(groups_.size()));
  groups_.push_back(std::move(group));
}

void RowFormat::project(const EarSpectra& spectra, float* values) const {
  project_bands(
      projections_,
      {spectra.left.data(), spectra.right.data(), spectra.cross_real.data(), spectra.cross_imaginary.data()},
      {values, static_cast<std::size_t>(row_floats_)});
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

}  // namespace dsfs::detail
