#include <fmt/format.h>

#include <algorithm>
#include <filesystem>

#include "apps/study/core/venue_file.hpp"
#include "apps/study/tasks/arguments.hpp"
#include "binaural/map/grid.hpp"
#include "libdsfs/formats/formats.hpp"
#include "libdsfs/io/files.hpp"
#include "libdsfs/io/text.hpp"
#include "libdsfs/layout/presets.hpp"
#include "libdsfs/warnings.hpp"

namespace dsfs::app {

// Each is defined in its own file beside this one.
Command measure_command();
Command map_command();
Command probe_command();
Command compare_command();
Command optimize_command();
Command plan_command();
Command layout_command();
Command hrtf_command();
Command curve_command();
Command shell_command();
Command wfs_command();
Command reproduce_command();
Command render_command();
Command analyze_command();
Command experiment_command();

namespace {

const std::vector<Command>& commands() {
  static const std::vector<Command> all{
      map_command(),        probe_command(),  compare_command(), optimize_command(), plan_command(),
      measure_command(),    layout_command(), hrtf_command(),    render_command(),   analyze_command(),
      experiment_command(), curve_command(),  shell_command(),   wfs_command(),      reproduce_command()};
  return all;
}

/// Runs the work on the threads that the arguments allow, and writes its files.
Result finish(const Arguments& arguments, const std::function<Outcome()>& work) {
  Outcome outcome;
  with_threads(arguments.given("--threads") ? arguments.integer("--threads", {1, 4096}) : 0, [&] {
    outcome = work();
    merge_warnings(outcome.warnings, arguments.warnings());
    if (const auto write = outcome.write) write(arguments, outcome);
  });
  Result result{dump(to_json(outcome)),    std::move(outcome.text),   std::move(outcome.warnings),
                std::move(outcome.map),    std::move(outcome.layout), arguments.take_files(),
                std::move(outcome.samples)};
  for (Warning& warning : result.warnings) warning.message = printable(warning.message);
  return result;
}

std::vector<Option> options_of_studies_tasks() {
  std::vector<Option> options;
  for (const Command& command : commands()) {
    if (command.inputs.name == "LAYOUT")
      options.insert(options.end(), command.options.begin(), command.options.end());
  }
  return options;
}

}  // namespace
}  // namespace dsfs::app

namespace dsfs {

using namespace app;

std::string version() { return DSFS_VERSION; }

const std::vector<Task>& tasks() {
  static const std::vector<Task> all(commands().begin(), commands().end());
  return all;
}

Study parse_study(std::string_view bytes, const std::string& name) {
  if (bytes.size() > limits::text_file_bytes)
    throw InputError(fmt::format("{}: over the limit of {} MiB for text files", printable(name),
                                 limits::text_file_bytes >> 20));
  if (is_venue(bytes, name)) return parse_venue(bytes, name, options_of_studies_tasks());
  FileFrame frame;
  Layout layout = parse_layout(bytes, printable(name), frame);
  layout.name = printable(name);
  return {.loudspeakers = place_layout(std::move(layout), {}, frame)};
}

Study load_study(const std::string& preset_or_path) {
  std::error_code error;
  if (preset_or_path.find('\0') != std::string::npos)
    throw InputError("layout " + quote(preset_or_path) + ": it holds a zero byte");
  if (is_preset(preset_or_path) || !std::filesystem::exists(preset_or_path, error))
    return {.layout = preset_or_path};
  const std::string bytes = read_small_file(preset_or_path);
  return is_venue(bytes, preset_or_path) ? parse_study(bytes, preset_or_path)
                                         : Study{.layout = preset_or_path};
}

Result run(const Request& request) {
  const auto command = std::find_if(commands().begin(), commands().end(),
                                    [&](const Command& one) { return one.name == request.task; });
  if (command == commands().end()) throw InputError("there is no task " + quote(request.task));
  Arguments arguments(*command, request);
  std::optional<Outcome> kept;
  Result result = finish(arguments, [&] {
    Outcome outcome = command->run(arguments);
    if (request.keeps_work && outcome.write) kept = outcome;
    return outcome;
  });
  if (!kept) return result;
  arguments.keep();
  result.write = [arguments, outcome = std::move(*kept)](const Request& again) {
    return finish(arguments.writing_as(again), [&] { return outcome; });
  };
  return result;
}

}  // namespace dsfs
