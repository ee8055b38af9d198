#include "apps/study/plot/axis.hpp"

#include <algorithm>
#include <cmath>

#include "libdsfs/io/numbers.hpp"
#include "libdsfs/io/text.hpp"

namespace dsfs::app {

double Axis::position_of(double value) const {
  return logarithmic ? std::log(value / start) / std::log(end / start) : (value - start) / (end - start);
}

double Axis::value_at(double position) const {
  return logarithmic ? start * std::pow(end / start, position) : start + position * (end - start);
}

std::vector<double> Axis::ticks(double most) const {
  const double low = std::min(start, end);
  const double high = std::max(start, end);
  std::vector<double> values;
  if (logarithmic) {
    for (auto exponent = static_cast<int>(std::floor(std::log10(low))); std::pow(10.0, exponent) <= high;
         ++exponent) {
      for (const double factor : {1, 2, 5}) values.push_back(factor * std::pow(10.0, exponent));
    }
  } else {
    const double least_step = (high - low) / std::max(most, 2.0);
    const double decade = std::pow(10.0, std::floor(std::log10(least_step)));
    const double step = decade * (least_step <= decade       ? 1
                                  : least_step <= 2 * decade ? 2
                                  : least_step <= 5 * decade ? 5
                                                             : 10);
    for (int i = 0; i <= most + 3; ++i) values.push_back((std::floor(low / step) + i) * step);
  }
  const double slack = 1e-9 * (high - low);
  std::erase_if(values, [&](double value) { return value < low - slack || value > high + slack; });
  return values;
}

std::string Axis::tick_label(double value) const {
  if (logarithmic && value >= 1000) return detail::format_number(value / 1000) + "k";
  return detail::replace_all(detail::format_number(value), "-", "−");
}

}  // namespace dsfs::app
