#pragma once

#include <string>
#include <vector>

#include "apps/dsfs/cli/arguments.hpp"

namespace dsfs::app {

struct Outcome;

struct Positional {
  std::string name;  ///< Empty if the command takes none.
  std::string help;
  int least = 1;
  int most = 1;
};

struct Command {
  std::string name;
  std::string summary;
  std::vector<std::string> examples;
  Positional positional;
  std::vector<Option> options;
  Outcome (*run)(const Arguments&) = nullptr;
};

std::vector<Command> all_commands();

/// Runs the command, and prints its warnings and its result.
void run_and_print(const Command& command, const Arguments& arguments);

}  // namespace dsfs::app
