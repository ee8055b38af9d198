#include "binaural/feeds/coherence.hpp"

#include <array>
#include <cmath>
#include <complex>
#include <numeric>

#include "binaural/cues/listener_model.hpp"
#include "binaural/dsp/bins.hpp"
#include "libdsfs/math/linear_algebra.hpp"
#include "libdsfs/scene/model.hpp"

namespace dsfs::detail {
namespace {

class MatrixCoherence final : public Coherence {
 public:
  explicit MatrixCoherence(std::shared_ptr<const Mixing> mixing) : mixing_(std::move(mixing)) {}

  [[nodiscard]] Pair pair(std::size_t l, std::size_t m, double later_s, int stride) const override {
    Pair found{mixing_->couples(l, m) ? lag_window(later_s * stride) : 0};
    if (mixing_->low_rows.empty()) found.weight *= static_cast<float>(mixing_->coherence(l, m, 0));
    for (int k = 0; k < bin_count && found.weight != 0 && !mixing_->low_rows.empty(); ++k)
      found.bins.emplace_back(static_cast<float>(mixing_->coherence(l, m, k * bin_hz)));
    return found;
  }
  [[nodiscard]] double likeness(std::size_t l, std::size_t m) const override {
    if (mixing_->low_rows.empty()) return mixing_->coherence(l, m, 0);
    double sum = 0;
    for (int b = 0; b < default_band_count; ++b) sum += mixing_->coherence(l, m, default_band_hz(b));
    return sum / default_band_count;
  }

  [[nodiscard]] bool has_lags() const override { return false; }

 private:
  std::shared_ptr<const Mixing> mixing_;
};

class FileCoherence final : public Coherence {
 public:
  explicit FileCoherence(std::shared_ptr<const FeedCorrelations> feeds) : feeds_(std::move(feeds)) {
    const std::vector<Band> bands = make_bands(ListenerSettings{}.low_hz, ListenerSettings{}.high_hz);
    for (const BinPowers& spectrum : feeds_->spectra) {
      Spectrum& own = own_spectra_.emplace_back();
      for (int b = 0; b < default_band_count; ++b)
        own[b] = static_cast<float>(band_power(spectrum, bands[b]) /
                                    std::accumulate(bands[b].weights.begin(), bands[b].weights.end(), 0.0));
    }
  }

  [[nodiscard]] Pair pair(std::size_t l, std::size_t m, double later_s, int stride) const override {
    const std::vector<float>& correlation = feeds_->pairs[pair_index(l, m, feeds_->rms.size())];
    const long shift = std::lround(later_s * feeds_->rate_hz);
    Pair found{1, grid_spectrum(
                      feeds_->rate_hz,
                      [&](int lag) {
                        const long index = feeds_->reach + lag - shift;
                        return index >= 0 && index < std::ssize(correlation) ? correlation[index] : 0;
                      },
                      stride)};
    delay_bins(found.bins, -static_cast<double>(shift) / feeds_->rate_hz * bin_hz);
    return found;
  }
  // A delayed copy is still the same signal.
  [[nodiscard]] double likeness(std::size_t l, std::size_t m) const override {
    const std::vector<float>& correlation = feeds_->pairs[pair_index(l, m, feeds_->rms.size())];
    return *std::max_element(correlation.begin(), correlation.end(),
                             [](float a, float b) { return std::abs(a) < std::abs(b); });
  }

  [[nodiscard]] bool has_lags() const override { return true; }

  // The room decorrelates the feeds, so only their own spectra count.
  void colour_indirect(const Scene& scene, Arrivals& arrivals) const override {
    std::array<double, default_band_count> sums{};
    for (std::size_t l = 0; l < own_spectra_.size(); ++l) {
      const auto powers = band_powers(scene.model().sources[l].late);
      for (int b = 0; b < default_band_count; ++b) sums[b] += powers[b] * own_spectra_[l][b];
    }
    const auto whole = band_powers(scene.model().late);
    Spectrum mixed;
    for (int b = 0; b < default_band_count; ++b)
      mixed[b] = static_cast<float>(sums[b] / std::max(whole[b], 1e-300));
    for (Arrival& image : arrivals.mirrored) colour(image, own_spectra_[image.loudspeaker]);
    for (Arrival& cell : arrivals.scattered) colour(cell, mixed);
    if (arrivals.isotropic) colour(*arrivals.isotropic, mixed);
  }

 private:
  std::shared_ptr<const FeedCorrelations> feeds_;
  std::vector<Spectrum> own_spectra_;
};

}  // namespace

std::shared_ptr<const Coherence> coherence_of(std::shared_ptr<const Mixing> mixing) {
  return std::make_shared<MatrixCoherence>(std::move(mixing));
}

std::shared_ptr<const Coherence> coherence_of(std::shared_ptr<const FeedCorrelations> correlations) {
  return std::make_shared<FileCoherence>(std::move(correlations));
}

bool plays_one_signal(const Scene& scene, const Coherence* coherence) {
  std::vector<std::size_t> sounding;
  const auto& sources = scene.model().sources;
  for (std::size_t l = 0; l < sources.size(); ++l) {
    if (sources[l].variance > 0) sounding.push_back(l);
  }
  const auto count = std::ssize(sounding);
  if (coherence == nullptr || count < 2) return count < 2;
  Eigen::MatrixXd covariance(count, count);
  for (Eigen::Index i = 0; i < count; ++i) {
    for (Eigen::Index k = i; k < count; ++k) {
      const std::size_t l = sounding[i];
      const std::size_t m = sounding[k];
      covariance(i, k) = covariance(k, i) =
          std::sqrt(sources[l].variance * sources[m].variance) * coherence->likeness(l, m);
    }
  }
  return symmetric_eigen(covariance).values[0] > most_power_in_one_signal * covariance.trace();
}

ArrivingFeeds::ArrivingFeeds(const Scene& scene, const Coherence& coherence, const Listener::Model& listener,
                             Vec3 seat_m)
    : listener_(listener), direct_(scene.model().direct_arrivals(seat_m)), power_(total_power(direct_)) {
  for (std::size_t l = 0; l < direct_.size(); ++l) {
    for (std::size_t m = l; m < direct_.size(); ++m) {
      Coherence::Pair pair = coherence.pair(l, m, direct_[m].delay_s - direct_[l].delay_s, 1);
      if (l == m) pair.weight /= 2;  // Each pair is later added to its mirror image.
      if (pair.weight != 0) couplings_.push_back({l, m, std::move(pair)});
    }
  }
}

// S_AB = sum over l, m of conj(G_lA) C_lm G_mB, where G holds a path's amplitude, its delay and the head.
EarSpectra ArrivingFeeds::operator()(double yaw_deg) const {
  std::vector<EarResponses> paths(direct_.size());
  for (std::size_t l = 0; l < direct_.size(); ++l) {
    listener_.head.model().responses(listener_.as_seen(direct_[l].direction, yaw_deg), paths[l]);
    const BinPowers powers = bin_powers(direct_[l], 1 / power_);
    for (auto& ear : paths[l]) {
      for (int k = 0; k < bin_count; ++k) ear[k] *= std::sqrt(powers[k]);
      delay_bins(ear, direct_[l].delay_s * bin_hz);
    }
  }
  EarSpectra spectra;
  for (const auto& [l, m, pair] : couplings_) {
    for (int k = 0; k < bin_count; ++k) {
      const Complex coupling = pair.weight * (pair.bins.empty() ? 1 : pair.bins[k]);
      const Complex left = coupling * paths[m][0][k];
      const Complex right = coupling * paths[m][1][k];
      const Complex cross = std::conj(paths[l][0][k]) * right + paths[l][1][k] * std::conj(left);
      spectra.left[k] += 2 * (std::conj(paths[l][0][k]) * left).real();
      spectra.right[k] += 2 * (std::conj(paths[l][1][k]) * right).real();
      spectra.cross_real[k] += cross.real();
      spectra.cross_imaginary[k] += cross.imag();
    }
  }
  return spectra;
}

}  // namespace dsfs::detail
