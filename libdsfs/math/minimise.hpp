#pragma once

#include <cmath>
#include <functional>
#include <span>

namespace dsfs::detail {

/// Returns the cost at x, and fills in the gradient unless that is empty.
using Cost = std::function<double(std::span<const double> x, std::span<double> gradient)>;

struct Search {
  enum Method { gradient, values_only };  ///< L-BFGS or BOBYQA.
  Method method = values_only;
  double low = -HUGE_VAL;  ///< Bounds on every variable.
  double high = HUGE_VAL;
  int most_evaluations = 1000;
  double first_step = 1;
  double last_step = 1e-12;
};

/// Moves x to a local minimum, or to the best point that the search found. Returns the cost there.
double minimise(const Cost& cost, std::span<double> x, const Search& search);

/// Where the function changes its sign between `low` and `high`, to 1e-9 of their distance.
double find_crossing(const std::function<double(double)>& function, double low, double high);

}  // namespace dsfs::detail
