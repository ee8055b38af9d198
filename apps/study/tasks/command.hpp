#pragma once

#include <functional>
#include <string>
#include <vector>

#include "apps/study/tasks/arguments.hpp"

namespace dsfs::app {

/// A task with its work.
struct Command : Task {
  std::function<Outcome(Arguments&)> run;
};

}  // namespace dsfs::app
