#pragma once

#include <functional>
#include <map>
#include <string>

#include "apps/study/output/results.hpp"

namespace dsfs::app {

/// By the names of options, the end of the sentence "It has no effect …".
using IdleOptions = std::map<std::string, std::string>;

/// A task with its work.
struct Command : Task {
  std::function<Outcome(Arguments&)> run;
  /// The options that this task uses only in some runs, or never. One that is typed is reported, unless the
  /// task has read it or noted its use.
  IdleOptions idle_when;
  std::size_t most_venues = 1;     ///< Of all inputs with all values of --vary.
  bool adds_loudspeakers = false;  ///< The request's options for loudspeakers then describe the new ones.
};

}  // namespace dsfs::app
