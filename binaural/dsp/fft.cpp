#include "binaural/dsp/fft.hpp"

#include <fftw3.h>

#include <algorithm>
#include <map>
#include <mutex>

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

}  // namespace dsfs::detail
