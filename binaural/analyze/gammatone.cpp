#include "binaural/analyze/gammatone.hpp"

#include <algorithm>
#include <complex>

#include "binaural/dsp/peak.hpp"
#include "libdsfs/math/vector.hpp"

namespace dsfs::detail {

void GammatoneQuad::Sums::add(const Sums& other) {
  left += other.left;
  right += other.right;
  for (std::size_t j = 0; j < real.size(); ++j) {
    real[j] += other.real[j];
    imaginary[j] += other.imaginary[j];
  }
}

// A fourth-order gammatone is four complex one-pole filters, with the pole exp(2 pi (-b + i fc) / rate).
// Its output is analytic and narrow, so eight samples in 1 / b describe it.
GammatoneQuad::GammatoneQuad(std::span<const Band> bands, int rate_hz)
    : rate_hz_(rate_hz),
      step_(std::max(1, static_cast<int>(rate_hz / (8 * bands.back().width_hz)))),
      reach_(static_cast<int>(largest_lag_s * rate_hz / step_) + 3) {
  for (int lane = 0; lane < std::ssize(bands); ++lane) {
    const double radius = std::exp(-2 * pi * bands[lane].width_hz / rate_hz);
    const std::complex<double> pole = std::polar(radius, 2 * pi * bands[lane].centre_hz / rate_hz);
    pole_.real[lane] = static_cast<float>(pole.real());
    pole_.imaginary[lane] = static_cast<float>(pole.imag());
    gain_[lane] = static_cast<float>(std::pow(1 - radius, 4));
    centres_hz_.push_back(bands[lane].centre_hz);
  }
  for (auto& output : outputs_) output.resize(reach_ * step_);
}

GammatoneQuad::Sums GammatoneQuad::empty_sums() const {
  const std::vector<Eigen::Array4d> zeros(2 * reach_ + 1, Eigen::Array4d::Zero());
  return {.real = zeros, .imaginary = zeros};
}

void GammatoneQuad::filter(std::span<const float> frames, int ear) {
  constexpr float offset = 1e-12F;  // Keeps silence from decaying into slow subnormal numbers.
  auto stages = stages_[ear];
  const Analytic pole = pole_;
  auto& output = outputs_[ear];
  std::size_t n = output.size();
  output.resize(n + frames.size() / 2);
  for (std::size_t i = ear; i < frames.size(); i += 2) {
    Analytic signal{gain_ * (frames[i] + offset)};
    for (Analytic& stage : stages) {
      signal = {signal.real + pole.real * stage.real - pole.imaginary * stage.imaginary,
                signal.imaginary + pole.real * stage.imaginary + pole.imaginary * stage.real};
      stage = signal;
    }
    output[n++] = signal;
  }
  stages_[ear] = stages;
}

void GammatoneQuad::process(std::span<const float> frames, Sums& sums) {
  for (const int ear : {0, 1}) filter(frames, ear);
  const auto& [left, right] = outputs_;
  const int margin = reach_ * step_;
  const int count = std::max(0, (static_cast<int>(left.size()) - 2 * margin + step_ - 1) / step_);
  const auto correlate = [&](const Analytic* a, const Analytic* b) {
    Analytic sum;
    for (int n = 0; n < count * step_; n += step_) {
      sum.real += a[n].real * b[n].real + a[n].imaginary * b[n].imaginary;
      sum.imaginary += a[n].real * b[n].imaginary - a[n].imaginary * b[n].real;
    }
    return sum;
  };
  if (count == 0) return;
  sums.left += correlate(&left[margin], &left[margin]).real.cast<double>();
  sums.right += correlate(&right[margin], &right[margin]).real.cast<double>();
  for (int j = 0; j <= 2 * reach_; ++j) {
    const Analytic sum = correlate(&left[margin], &right[j * step_]);
    sums.real[j] += sum.real.cast<double>();
    sums.imaginary[j] += sum.imaginary.cast<double>();
  }
  for (auto& output : outputs_) output.erase(output.begin(), output.begin() + count * step_);
}

// Between the stored lags, the correlation's envelope is interpolated by cubics and its carrier is known.
double GammatoneQuad::coherence(const Sums& sums, int lane) const {
  const double turn = 2 * pi * centres_hz_[lane] * step_ / rate_hz_;
  std::vector<std::complex<double>> envelope(sums.real.size());
  for (int j = 0; j <= 2 * reach_; ++j)
    envelope[j] = std::complex(sums.real[j][lane], sums.imaginary[j][lane]) * std::polar(1.0, -turn * j);
  const double scale = 1 / std::sqrt(std::max(sums.left[lane] * sums.right[lane], 1e-300));

  const int points = 8 + static_cast<int>(16 * centres_hz_[lane] * largest_lag_s);
  std::vector<float> correlation;
  for (int i = -points - 1; i <= points + 1; ++i) {
    const double position = reach_ + largest_lag_s * rate_hz_ / step_ * i / points;
    const int j = std::clamp(static_cast<int>(position), 1, 2 * reach_ - 2);
    const double t = position - j;
    const std::complex<double> value =
        (t - 1) * (t - 2) * (envelope[j] * (t + 1) / 2.0 - envelope[j - 1] * t / 6.0) +
        (t + 1) * t * (envelope[j + 2] * (t - 1) / 6.0 - envelope[j + 1] * (t - 2) / 2.0);
    correlation.push_back(static_cast<float>(scale * (value * std::polar(1.0, turn * position)).real()));
  }
  return std::min(1.0, peak_magnitude(correlation));
}

}  // namespace dsfs::detail
