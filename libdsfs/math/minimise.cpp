#include "libdsfs/math/minimise.hpp"

#include <nlopt.h>

#include <algorithm>
#include <exception>
#include <memory>
#include <vector>

#include "dsfs/error.hpp"

namespace dsfs::detail {
namespace {

/// Keeps the best point itself, since NLopt's own is undefined when rounding stops a search.
struct Run {
  const Cost& cost;
  nlopt_opt optimiser;
  std::span<double> best;
  double least = HUGE_VAL;
  std::exception_ptr failure;
};

double evaluate(unsigned count, const double* x, double* gradient, void* data) {
  Run& run = *static_cast<Run*>(data);
  try {
    const double value = run.cost({x, count}, {gradient, gradient == nullptr ? 0 : count});
    if (value < run.least) {
      run.least = value;
      std::copy_n(x, count, run.best.begin());
    }
    return value;
  } catch (...) {  // Exceptions must not pass through C.
    run.failure = std::current_exception();
    nlopt_force_stop(run.optimiser);
    return 0;
  }
}

}  // namespace

double minimise(const Cost& cost, std::span<double> x, const Search& search) {
  const std::unique_ptr<nlopt_opt_s, decltype(&nlopt_destroy)> optimiser(
      nlopt_create(search.method == Search::gradient ? NLOPT_LD_LBFGS : NLOPT_LN_BOBYQA, x.size()),
      nlopt_destroy);
  if (!optimiser) throw std::bad_alloc();
  Run run{cost, optimiser.get(), x};
  nlopt_set_min_objective(run.optimiser, evaluate, &run);
  nlopt_set_lower_bounds1(run.optimiser, search.low);
  nlopt_set_upper_bounds1(run.optimiser, search.high);
  nlopt_set_maxeval(run.optimiser, search.most_evaluations);
  nlopt_set_initial_step1(run.optimiser, search.first_step);
  nlopt_set_xtol_abs1(run.optimiser, search.last_step);
  nlopt_set_vector_storage(run.optimiser, 30);

  std::vector<double> start(x.begin(), x.end());
  for (double& value : start) value = std::clamp(value, search.low, search.high);
  double ignored = 0;
  nlopt_optimize(run.optimiser, start.data(), &ignored);
  if (run.failure) std::rethrow_exception(run.failure);
  if (!std::isfinite(run.least)) throw Error("NLopt found no point with a finite cost");
  return run.least;
}

double find_crossing(const std::function<double(double)>& function, double low, double high) {
  const bool starts_positive = function(low) > 0;
  for (int step = 0; step < 30; ++step) {
    const double middle = (low + high) / 2;
    ((function(middle) > 0) == starts_positive ? low : high) = middle;
  }
  return (low + high) / 2;
}

}  // namespace dsfs::detail
