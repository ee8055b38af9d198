#include "apps/dsfs/cli/command.hpp"

namespace dsfs::app {

// Each is defined in its own file in commands/.
Command map_command();
Command probe_command();
Command compare_command();
Command optimize_command();
Command layout_command();
Command hrtf_command();
Command curve_command();
Command shell_command();
Command wfs_command();
Command reproduce_command();
Command render_command();
Command analyze_command();
Command experiment_command();

std::vector<Command> all_commands() {
  return {map_command(),   probe_command(),  compare_command(),  optimize_command(),   layout_command(),
          hrtf_command(),  render_command(), analyze_command(),  experiment_command(), curve_command(),
          shell_command(), wfs_command(),    reproduce_command()};
}

}  // namespace dsfs::app
