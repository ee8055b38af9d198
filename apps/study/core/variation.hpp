#pragma once

#include "apps/study/core/value.hpp"

namespace dsfs::app {

/// One run among several: a study with one value for each --vary.
struct Variation {
  std::string name;
  Study study;
  std::string name_without_count = name;  ///< Runs that differ only in --vary count share it.
};

/// Every study with every combination of the values, which look like "beta=0,0.5,1". Throws an InputError for
/// more than `most`.
std::vector<Variation> variations(std::vector<Variation> runs, const std::vector<std::string>& varied,
                                  std::size_t most);

}  // namespace dsfs::app
