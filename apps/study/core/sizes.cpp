#include "apps/study/core/sizes.hpp"

#include <fmt/format.h>

#include <cmath>

#include "libdsfs/io/numbers.hpp"

namespace dsfs::app {

std::string fixed(double value, int decimals) {
  return fmt::format("{:.{}f}", detail::format_number(value, decimals) == "0" ? 0.0 : value, decimals);
}

std::string fixed_size(double size, int decimals) {
  if (!(size > 0) || detail::format_number(size, decimals) != "0") return fixed(size, decimals);
  return detail::format_number(size, static_cast<int>(-std::floor(std::log10(size))));
}

std::string describe_area(double area_m2) { return fixed_size(area_m2, area_m2 < 100 ? 2 : 1) + " m²"; }

std::string describe_share(double fraction) { return fixed_size(100 * fraction, 0) + " %"; }

std::string describe_range(const ShareRange& range) {
  return fixed_size(100 * range.low, 0) + " to " + fixed_size(100 * range.high, 0);
}

}  // namespace dsfs::app
