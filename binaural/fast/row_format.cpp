#include "binaural/fast/row_format.hpp"

#include <bit>
#include <complex>

#include "libdsfs/math/vector.hpp"

namespace dsfs::detail {

namespace {

// Chosen so that the fast path stays within 0.02 of the plain one in IC; fast_path_test.cpp holds them to
// that.
constexpr double envelope_from_hz = 2000;
constexpr double lags_per_carrier_period = 2.8;
constexpr double lags_per_inverse_width = 3.3;

Projection projection_of(const Band& band, const BandGroup& group, double step_s) {
  // The shadowed ear of a measured head still rings after 10 ms, which a stride of 4 would fold back.
  const int stride = std::min(stride_of(band), 2);
  const int first = (band.first_bin + stride - 1) / stride * stride;
  Projection projection{.first_bin = band.first_bin,
                        .weights = band.weights,
                        .waves_from = first - band.first_bin,
                        .wave_stride = stride,
                        .half_lags = group.half_lags,
                        .envelope = group.envelope};
  for (int bin = first; bin < band.first_bin + std::ssize(band.weights); bin += stride) {
    const double hz = bin * bin_hz - (group.envelope ? band.centre_hz : 0);
    const std::complex<double> half_step = std::polar(1.0, pi * hz * step_s);
    std::complex<double> wave = 1.0 * stride * band.weights[bin - band.first_bin] * half_step;
    const std::size_t start = projection.waves.size();
    projection.waves.resize(start + projection.columns());
    for (int j = 0; j < group.half_lags; ++j, wave *= half_step * half_step) {
      projection.waves[start + j] = static_cast<float>(wave.real());
      projection.waves[start + group.half_lags + j] = static_cast<float>(wave.imag());
    }
  }
  return projection;
}

}  // namespace

// The largest whose window stays flat until the band's correlation has fallen to about a tenth. That takes
// 0.9 / b, after the 1.7 ms of the lags and the head.
int stride_of(const Band& band) {
  const double reach_s = 0.9 / band.width_hz + 0.0017;
  return std::clamp<int>(std::bit_floor(static_cast<unsigned>(3 * grid_period_s / 8 / reach_s)), 1, 4);
}

RowFormat::RowFormat(const std::vector<Band>& bands, const std::vector<double>& reference_ild_db)
    : cells_((static_cast<int>(bands.size()) + group_lanes - 1) / group_lanes) {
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
  BandGroup group{.envelope = bands.front().centre_hz >= envelope_from_hz, .first_cell = cells_};
  const double lags_per_s = group.envelope ? lags_per_inverse_width * bands.back().width_hz
                                           : lags_per_carrier_period * bands.back().centre_hz;
  group.half_lags =
      std::clamp(static_cast<int>(std::ceil(lags_per_s * largest_lag_s + 0.5)), 3, most_half_lags);
  group.cells = (group.envelope ? 2 : 1) * group.half_lags;
  for (int lane = 0; lane < std::ssize(bands); ++lane) {
    const Band& band = bands[lane];
    // An envelope that rises towards the last lag counts only up to the last carrier peak before it.
    const double reach_s = largest_lag_s - (group.envelope ? 0.2 / band.centre_hz : 0);
    const double step_s = reach_s / (group.half_lags - 0.5);
    const double phase = 2 * pi * band.centre_hz * step_s;
    group.step_cosine[lane] = static_cast<float>(std::cos(phase));
    group.step_cosecant_squared[lane] = static_cast<float>(1 / square(std::sin(phase)));
    Projection& projection = projections_.emplace_back(projection_of(band, group, step_s));
    projection.powers_at = static_cast<int>(groups_.size()) * cell_floats + lane;
    projection.samples_at = group.first_cell * cell_floats + lane;
    projection.step = group_lanes;
  }
  cells_ += group.cells;
  groups_.push_back(group);
}

void RowFormat::project(const EarSpectra& spectra, float* values) const {
  project_bands(
      projections_,
      {spectra.left.data(), spectra.right.data(), spectra.cross_real.data(), spectra.cross_imaginary.data()},
      values);
}

}  // namespace dsfs::detail
