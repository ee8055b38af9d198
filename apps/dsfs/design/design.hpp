#pragma once

#include "dsfs/study.hpp"

namespace dsfs::designer {

/// The command's name, help and options.
Task task();

/// Serves the page until the process is interrupted. Throws an InputError if it cannot start.
void serve(const Request& request);

}  // namespace dsfs::designer
