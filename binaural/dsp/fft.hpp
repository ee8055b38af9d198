#pragma once

#include <complex>
#include <memory>
#include <span>

namespace dsfs::detail {

using Complex = std::complex<float>;

/// As std::norm(), which some standard libraries compute through a square root.
inline float squared_magnitude(Complex z) { return z.real() * z.real() + z.imag() * z.imag(); }

/// A real transform with its own buffers, which start as zeros. One for each thread; plans are shared.
class RealFft {
 public:
  explicit RealFft(int size);

  [[nodiscard]] int size() const { return size_; }
  std::span<float> samples() { return {samples_.get(), static_cast<std::size_t>(size_)}; }
  std::span<Complex> bins() { return {bins_.get(), static_cast<std::size_t>(size_ / 2 + 1)}; }

  /// From samples() to bins().
  void forward();
  /// Transforms `input`, padded with zeros.
  std::span<Complex> forward(std::span<const float> input);
  /// From bins(), which it spoils, to samples(). Does not divide by the size.
  std::span<float> inverse();

 private:
  struct Free {
    void operator()(void* memory) const;
  };
  struct Plans;
  int size_;
  std::unique_ptr<float, Free> samples_;
  std::unique_ptr<Complex, Free> bins_;
  Plans* plans_;
};

}  // namespace dsfs::detail
