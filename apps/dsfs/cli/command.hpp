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

Command map_command();
Command probe_command();
Command compare_command();
Command layout_command();
Command hrtf_command();

inline std::vector<Command> all_commands() {
  return {map_command(), probe_command(), compare_command(), layout_command(), hrtf_command()};
}

/// Runs the command, and prints its warnings and its result.
void run_and_print(const Command& command, const Arguments& arguments);

}  // namespace dsfs::app
