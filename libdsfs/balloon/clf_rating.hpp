#pragma once

#include <map>
#include <string>
#include <vector>

#include "libdsfs/balloon/level_grid.hpp"

namespace dsfs::detail {

/// The words after each tag of a CLF text file. All are in lower case, and numbers have decimal points.
using ClfTags = std::map<std::string, std::vector<std::string>>;

/// Gives the balloon its limit: the sensitivity, as a mean power from 250 Hz to 8 kHz, times the largest
/// input in watts. A pattern is of use without it, so a rating that cannot be read only adds to the
/// assumptions.
void add_clf_rating(const ClfTags& tags, const LevelGrid& grid, Balloon& balloon);

}  // namespace dsfs::detail
