#pragma once

#include <algorithm>

#include "dsfs/error.hpp"

namespace dsfs::detail {

/// Adds those of `more` that `warnings` does not hold yet.
inline void merge_warnings(Warnings& warnings, const Warnings& more) {
  for (const Warning& warning : more) {
    const auto same = [&](const Warning& other) { return other.message == warning.message; };
    if (std::none_of(warnings.begin(), warnings.end(), same)) warnings.push_back(warning);
  }
}

}  // namespace dsfs::detail
