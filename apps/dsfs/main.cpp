// The command line: parse, call, print.
#include <fmt/format.h>
#include <fmt/ranges.h>

#include <CLI/CLI.hpp>

#include "apps/dsfs/design/design.hpp"
#include "apps/dsfs/progress.hpp"
#include "dsfs/study.hpp"
#include "libdsfs/system/system.hpp"

namespace {

using namespace dsfs;

constexpr int status_bad_input = 2;

std::string examples_text(const std::vector<std::string>& examples) {
  return fmt::format("Examples:\n  dsfs {}", fmt::join(examples, "\n  dsfs "));
}

/// Newer releases of CLI11 would reflow the examples.
template <class Formatter>
void keep_footers(Formatter& formatter) {
  if constexpr (requires { formatter.enable_footer_formatting(false); })
    formatter.enable_footer_formatting(false);
}

/// Declaring all commands' options would take longer than many a map, so only those that are `named` get
/// them.
void declare(CLI::App& app, const Task& task, bool named) {
  CLI::App* parser = app.add_subcommand(task.name, task.summary);
  if (!named) return;
  parser->footer(examples_text(task.examples));
  if (const Task::Inputs& inputs = task.inputs; !inputs.name.empty())
    parser->add_option(inputs.name, inputs.help)
        ->expected(1, inputs.most)
        ->required(inputs.least > 0)
        ->allow_extra_args(inputs.most > 1);
  for (const Option& option : task.options) {
    const std::string names = option.name == "--output" ? "-o,--output" : option.name;
    std::vector<std::string> notes;
    if (!option.unit.empty()) notes.push_back(option.unit);
    if (!option.fallback.empty()) notes.push_back("default: " + option.fallback);
    const std::string help =
        option.help + (notes.empty() ? "" : fmt::format(" ({})", fmt::join(notes, "; ")));
    CLI::Option* added = option.value.empty() ? parser->add_flag(names, help)->disable_flag_override()
                                              : parser->add_option(names, help)->type_name(option.value);
    added->group(option.group);
    if (option.repeated) added->take_all();
  }
}

Request collect(const CLI::App& parser, const Task& task) {
  Request request{task.name};
  if (!task.inputs.name.empty()) request.inputs = parser.get_option(task.inputs.name)->results();
  for (const Option& option : task.options) {
    if (const auto& values = parser.get_option(option.name)->results(); !values.empty())
      request.options[option.name] = option.value.empty() ? std::vector<std::string>{"true"} : values;
  }
  return request;
}

void run_and_print(Request request) {
  const Result result = [&] {
    app::ProgressBar bar(request.task);
    request.progress = bar.callback();
    return run(request);
  }();
  for (const Warning& warning : result.warnings)
    fmt::print(stderr, "warning [{}]: {}\n", warning.code, spell_settings(warning.message, Spelling::flags));
  fmt::print("{}", request.options.contains("--json") ? result.json : result.text);
  if (std::fflush(stdout) != 0) throw Error("cannot write to standard output");
}

int parse_and_run(const std::vector<std::string>& words) {
  CLI::App app("dsfs: at which seats will this loudspeaker layout sound enveloping?", "dsfs");
  app.set_version_flag("--version", "dsfs " + version());
  app.require_subcommand(0, 1);
  app.get_formatter()->column_width(34);
  keep_footers(*app.get_formatter());
  std::vector<Task> all = tasks();
  all.insert(all.begin() + 1, designer::task());
  for (const Task& task : all) declare(app, task, std::count(words.begin() + 1, words.end(), task.name) > 0);
  app.footer(examples_text({"map ring:12 --source line", "probe 7.1.4,radius=3 --at 1,-0.5", "map --help"}));
  try {
    app.parse(std::vector(words.rbegin(), words.rend() - 1));  // CLI11 takes them last first.
  } catch (const CLI::Success& request) {
    return app.exit(request);
  } catch (const CLI::ParseError& error) {
    const std::string command =
        app.get_subcommands().empty() ? "" : app.get_subcommands()[0]->get_name() + " ";
    throw InputError(fmt::format("{}; see dsfs {}--help", error.what(), command));
  }
  for (const Task& task : all) {
    if (!app.got_subcommand(task.name)) continue;
    const Request request = collect(*app.get_subcommand(task.name), task);
    task.name == "design" ? designer::serve(request) : run_and_print(request);
    return 0;
  }
  fmt::print(stderr, "{}", app.help());
  return status_bad_input;
}

int report(const std::exception& error, int status) {
  std::string message = spell_settings(error.what(), Spelling::flags);
  std::replace_if(
      message.begin(), message.end(), [](unsigned char c) { return c < 0x20 || c == 0x7F; }, ' ');
  std::fprintf(stderr, "dsfs: error: %s\n", message.c_str());
  return status;
}

}  // namespace

int main(int argc, char** argv) {
  try {
    return parse_and_run(dsfs::system::start_program(argc, argv));
  } catch (const dsfs::InputError& error) {
    return report(error, status_bad_input);
  } catch (const std::exception& error) {
    return report(error, 1);
  }
}
