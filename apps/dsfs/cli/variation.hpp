#pragma once

#include "apps/dsfs/cli/arguments.hpp"

namespace dsfs::app {

/// One run among several: the arguments with one layout, and one value for each --vary.
struct Variation {
  std::string name;
  Arguments arguments;
};

Option vary_option();

/// Every layout with every combination of the values of --vary. Throws an InputError for more than `most`.
std::vector<Variation> variations(const Arguments& arguments, std::size_t most);

}  // namespace dsfs::app
