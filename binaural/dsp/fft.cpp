#include "binaural/dsp/fft.hpp"

#include <fftw3.h>

#include <algorithm>
#include <array>
#include <map>
#include <mutex>

#include "libdsfs/math/vector.hpp"

namespace dsfs::detail {
namespace {

// Before main(), so that a host program's own plans take FFTW's lock too.
[[maybe_unused]] const bool planner_is_thread_safe = (fftwf_make_planner_thread_safe(), true);

fftwf_complex* for_fftw(Complex* bins) { return reinterpret_cast<fftwf_complex*>(bins); }

}  // namespace

struct RealFft::Plans {
  using Plan = std::unique_ptr<fftwf_plan_s, decltype(&fftwf_destroy_plan)>;
  Plan forward{nullptr, fftwf_destroy_plan};
  Plan inverse{nullptr, fftwf_destroy_plan};
  // Planning takes milliseconds, and most sizes are used in one direction only.
  std::once_flag forward_planned;
  std::once_flag inverse_planned;
};

void RealFft::Free::operator()(void* memory) const { fftwf_free(memory); }

RealFft::RealFft(int size)
    : size_(size),
      samples_(fftwf_alloc_real(size)),
      bins_(reinterpret_cast<Complex*>(fftwf_alloc_complex(size / 2 + 1))) {
  if (!samples_ || !bins_) throw std::bad_alloc();
  std::fill_n(samples_.get(), size, 0.0F);
  std::fill_n(bins_.get(), size / 2 + 1, Complex());

  static std::mutex cache;
  static std::map<int, Plans> plans_by_size;
  const std::scoped_lock lock(cache);
  plans_ = &plans_by_size[size];
}

// Estimated plans give the same bits in every run, and leave the buffers as they are; measured ones do
// neither.

void RealFft::forward() {
  std::call_once(plans_->forward_planned, [&] {
    plans_->forward.reset(fftwf_plan_dft_r2c_1d(size_, samples_.get(), for_fftw(bins_.get()), FFTW_ESTIMATE));
  });
  fftwf_execute_dft_r2c(plans_->forward.get(), samples_.get(), for_fftw(bins_.get()));
}

std::span<Complex> RealFft::forward(std::span<const float> input) {
  std::fill(std::copy(input.begin(), input.end(), samples().begin()), samples().end(), 0.0F);
  forward();
  return bins();
}

std::span<float> RealFft::inverse() {
  std::call_once(plans_->inverse_planned, [&] {
    plans_->inverse.reset(fftwf_plan_dft_c2r_1d(size_, for_fftw(bins_.get()), samples_.get(), FFTW_ESTIMATE));
  });
  fftwf_execute_dft_c2r(plans_->inverse.get(), for_fftw(bins_.get()), samples_.get());
  return samples();
}

void delay_bins(std::span<Complex> bins, double turns_per_bin) {
  // A coarse and a fine phasor for each bin: no sine in the loop, and no long chain of rounding errors.
  std::array<Complex, 32> fine;
  const std::complex<double> step = std::polar(1.0, -2 * pi * turns_per_bin);
  std::complex<double> stride = 1;
  for (Complex& phasor : fine) {
    phasor = Complex(stride);
    stride *= step;
  }
  std::complex<double> coarse = 1;
  for (std::size_t start = 0; start < bins.size(); start += fine.size(), coarse *= stride) {
    const Complex block(coarse);
    const std::size_t count = std::min(fine.size(), bins.size() - start);
    for (std::size_t k = 0; k < count; ++k) bins[start + k] *= block * fine[k];
  }
}

}  // namespace dsfs::detail
