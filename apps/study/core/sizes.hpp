#pragma once

#include <string>

#include "dsfs/seat.hpp"

// Numbers as people read them.
namespace dsfs::app {

/// With exactly this many decimals, and never "-0.00".
std::string fixed(double value, int decimals);
/// The same for an area, a radius or a share. One that would round to zero keeps its first digit, so that 0
/// always means none. The designer's sizeText() and Python's plots follow this rule too.
std::string fixed_size(double size, int decimals);

/// "3.25 m²"
std::string describe_area(double area_m2);
/// "22 %"
std::string describe_share(double fraction);
/// "10 to 35", in percent.
std::string describe_range(const ShareRange& range);

}  // namespace dsfs::app
