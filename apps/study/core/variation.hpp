#pragma once

#include "apps/study/core/resolve.hpp"

namespace dsfs::app {

/// One run among several: a study, and the options to lay over it, with one value for each --vary.
struct Variation {
  std::string name;
  Study study;
  TypedOptions options;
  std::string name_without_count = name;  ///< Runs that differ only in --vary count share it.
  std::set<std::string> varied;           ///< Those of `options` that came from --vary.
};

/// A variation once it is resolved.
struct NamedVenue {
  std::string name;
  std::string name_without_count;
  std::set<std::string> varied;
  Venue venue;
};

/// Every run with every combination of the values, which look like "beta=0,0.5,1". A varied option joins the
/// run's others, as if it had been typed beside them. Throws an InputError for more than `most`.
std::vector<Variation> variations(std::vector<Variation> runs, const std::vector<std::string>& varied,
                                  std::size_t most);

/// Lays each variation's options over its study, and resolves it. Variations of one input read its files
/// once. Throws InputError.
std::vector<NamedVenue> resolve(std::vector<Variation> runs, Purpose purpose);

/// Gives each of the venues' warnings once. An option may have no effect in some venues only, and its warning
/// then names those.
Warnings warnings_of_all(const std::vector<NamedVenue>& venues, const std::vector<Warnings>& of_each);

}  // namespace dsfs::app
