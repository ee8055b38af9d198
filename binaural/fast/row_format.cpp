#include "binaural/fast/row_format.hpp"

#include <Eigen/Core>
#include <algorithm>

#include "libdsfs/math/linear_algebra.hpp"
#include "libdsfs/math/vector.hpp"

namespace dsfs::detail {
namespace {

using RowMajor = Eigen::Matrix<float, Eigen::Dynamic, Eigen::Dynamic, Eigen::RowMajor>;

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
  const auto group_count = static_cast<int>(bands.size() + group_lanes - 1) / group_lanes;
  power_floats_ = row_floats_ = (2 * group_count + power_block - 1) / power_block * power_block * group_lanes;
  for (std::size_t first = 0; first < bands.size(); first += group_lanes) {
    const std::size_t count = std::min<std::size_t>(group_lanes, bands.size() - first);
    add_group(std::span(bands).subspan(first, count));
    for (std::size_t lane = 0; lane < count; ++lane) {
      groups_.back().reference_ild_db[lane] = static_cast<float>(reference_ild_db[first + lane]);
      groups_.back().share[lane] = 1.0F / static_cast<float>(bands.size());
    }
  }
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
    Projection& projection = projections_.emplace_back(Projection{bands[lane]});
    for (int term = 0; term < 2 * group.terms; ++term) {
      const Part& part = parts[lane][term / group.terms];
      const Eigen::VectorXd shape = part.components.vectors.col(term % group.terms);
      for (int j = 0; j < group.half_lags; ++j)
        group.shapes[(j * 2 * group.terms + term) * group_lanes + lane] = static_cast<float>(shape[j]);
      for (int k = 0; k < part.waves.cols(); ++k) {
        projection.matrix.push_back(static_cast<float>(shape.dot(part.waves.col(k))) *
                                    bands[lane].weights[k]);
      }
    }
  }
  row_floats_ += (group.envelope ? 4 : 2) * group.terms * group_lanes;
  groups_.push_back(std::move(group));
}

// c(+-tau) = (cos . Re S -+ sin . Im S) + i (cos . Im S +- sin . Re S)
void RowFormat::project(const EarSpectra& spectra, float* row) const {
  std::fill_n(row, row_floats_, 0.0F);
  for (std::size_t b = 0; b < projections_.size(); ++b) {
    const auto& [band, matrix] = projections_[b];
    const BandGroup& group = groups_[b / group_lanes];
    const std::size_t lane = b % group_lanes;
    const auto bins = std::ssize(band.weights);
    const auto in_band = [&, first = band.first_bin](const auto& spectrum) {
      return Eigen::Map<const Eigen::VectorXf>(&spectrum[first], bins);
    };

    const Eigen::Map<const Eigen::VectorXf> weights(band.weights.data(), bins);
    row[2 * (b - lane) + lane] = weights.dot(in_band(spectra.left));
    row[2 * (b - lane) + group_lanes + lane] = weights.dot(in_band(spectra.right));

    const Eigen::Map<const RowMajor> shapes(matrix.data(), 2 * group.terms, bins);
    float* out = row + group.offset + lane;
    for (int term = 0; term < 2 * group.terms; ++term) {
      const bool even = term < group.terms;
      const auto shape = shapes.row(term);
      out[term * group_lanes] =
          even ? shape.dot(in_band(spectra.cross_real)) : -shape.dot(in_band(spectra.cross_imaginary));
      if (group.envelope)
        out[(2 * group.terms + term) * group_lanes] =
            shape.dot(in_band(even ? spectra.cross_imaginary : spectra.cross_real));
    }
  }
}

}  // namespace dsfs::detail
