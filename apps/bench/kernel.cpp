// The map on one thread for each SIMD target, against that target's peak rate of multiply-adds.
#include <benchmark/benchmark.h>

#include <algorithm>
#include <chrono>

#include "apps/bench/uneven.hpp"
#include "binaural/fast/direction_table.hpp"
#include "dsfs/map.hpp"

#undef HWY_TARGET_INCLUDE
#define HWY_TARGET_INCLUDE "apps/bench/kernel.cpp"
#include <hwy/foreach_target.h>  // Compiles this file once for each target.
#include <hwy/highway.h>

HWY_BEFORE_NAMESPACE();
namespace dsfs::harness::HWY_NAMESPACE {

/// Independent chains in registers. Returns how many numbers were multiplied and added.
double multiply_and_add(float factor) {
  namespace hn = hwy::HWY_NAMESPACE;
  constexpr hn::CappedTag<float, detail::widest_lanes> tag;
  constexpr int chains = 12;
  constexpr int steps = 5'000'000;
  const auto step = hn::Set(tag, factor);
  hn::Vec<decltype(tag)> sums[chains];
#pragma GCC unroll 12
  for (int i = 0; i < chains; ++i) sums[i] = hn::Set(tag, static_cast<float>(i));
  for (int n = 0; n < steps; ++n) {
#pragma GCC unroll 12
    for (auto& sum : sums) sum = hn::MulAdd(sum, step, step);
  }
#pragma GCC unroll 12
  for (const auto& sum : sums) benchmark::DoNotOptimize(hn::GetLane(sum));
  return 1.0 * steps * chains * static_cast<double>(hn::Lanes(tag));
}

}  // namespace dsfs::harness::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#if HWY_ONCE
namespace dsfs::harness {

HWY_EXPORT(multiply_and_add);

namespace {

using namespace detail;

double seconds_of(const std::function<void()>& work) {
  const auto start = std::chrono::steady_clock::now();
  work();
  return std::chrono::duration<double>(std::chrono::steady_clock::now() - start).count();
}

double peak_per_second() {
  double best = 0;
  for (int run = 0; run < 10; ++run) {
    double count = 0;
    const double seconds = seconds_of([&] { count = HWY_DYNAMIC_DISPATCH(multiply_and_add)(0.5F); });
    best = std::max(best, count / seconds);
  }
  return best;
}

void kernel(benchmark::State& state, const std::string& target, int loudspeakers) {
  use_simd_target(target);
  const Scene scene(uneven_layout(loudspeakers));
  const Listener listener(Head::kemar());
  compute_map(scene, listener, {.grid_points = 2});  // Builds the table.
  // The spacing of a grid of 701 over the layout.
  const MapSettings settings{.grid_points = 176, .extent = Extent{{0, 0}, {3, 3}}, .threads = 1};
  double best_s = HUGE_VAL;
  while (state.KeepRunning())
    best_s = std::min(best_s, seconds_of([&] { compute_map(scene, listener, settings); }));
  const double rate = yaw_count * square(settings.grid_points) / best_s;
  const double peak = peak_per_second();
  state.counters["poses_per_s"] = rate;
  state.counters["peak_multiply_adds_per_s"] = peak;
  // Only the row sums count, and not the peak search, the logarithms or the geometry.
  const int multiply_adds_per_pose =
      loudspeakers * listener.model().cached<DirectionTable>().format().row_floats();
  state.counters["percent_of_peak"] = 100 * rate * multiply_adds_per_pose / peak;
  use_simd_target("");
}

[[maybe_unused]] const bool registered = [] {
  for (const std::string& target : simd_targets()) {
    for (const int count : {12, 120}) {
      const std::string name = "kernel/" + target + "/" + std::to_string(count);
      // NOLINTNEXTLINE(clang-analyzer-cplusplus.NewDeleteLeaks): the library owns it.
      benchmark::RegisterBenchmark(name.c_str(), kernel, target, count)
          ->Iterations(target == "SCALAR" ? 1 : 3)
          ->Unit(benchmark::kSecond);
    }
  }
  return true;
}();

}  // namespace
}  // namespace dsfs::harness
#endif
