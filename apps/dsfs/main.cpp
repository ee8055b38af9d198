#include <fmt/core.h>

#include <CLI/CLI.hpp>
#include <csignal>

#include "apps/dsfs/cli/command.hpp"
#include "libdsfs/io/text.hpp"

namespace {

using namespace dsfs::app;

constexpr int status_bad_input = 2;

std::string examples_text(const std::vector<std::string>& examples) {
  return "Examples:\n  dsfs " + join(examples, "\n  dsfs ");
}

void declare(CLI::App& app, const Command& command) {
  CLI::App* parser = app.add_subcommand(command.name, command.summary);
  parser->footer(examples_text(command.examples));
  if (const Positional& positional = command.positional; !positional.name.empty()) {
    parser->add_option(positional.name, positional.help)
        ->expected(1, positional.most)
        ->required(positional.least > 0)
        ->allow_extra_args(positional.most > 1);
  }
  for (const Option& option : command.options) {
    const std::string names = option.name == "--output" ? "-o,--output" : option.name;
    const std::string help =
        option.help + (option.fallback.empty() ? "" : " (default: " + option.fallback + ")");
    CLI::Option* added = option.value.empty() ? parser->add_flag(names, help)->disable_flag_override()
                                              : parser->add_option(names, help)->type_name(option.value);
    added->group(option.group);
    if (option.repeated) added->take_all();
  }
}

Arguments collect(const CLI::App& parser, const Command& command) {
  Arguments arguments(command.options);
  if (!command.positional.name.empty())
    arguments.positionals = parser.get_option(command.positional.name)->results();
  for (const Option& option : command.options) {
    const auto& values = parser.get_option(option.name)->results();
    if (values.size() > 1 && !option.repeated && !option.value.empty()) {
      throw dsfs::InputError(
          fmt::format("{} is given more than once: {}", option.name, quote(join(values, "', '"))));
    }
    if (!values.empty()) arguments.set(option.name, values);
  }
  return arguments;
}

int run(int argc, char** argv) {
  CLI::App app("dsfs: at which seats will this loudspeaker layout sound enveloping?", "dsfs");
  app.set_version_flag("--version", "dsfs " DSFS_VERSION);
  app.require_subcommand(0, 1);
  app.get_formatter()->column_width(34);
  const std::vector<Command> commands = all_commands();
  for (const Command& command : commands) declare(app, command);
  app.footer(examples_text({"map ring:12 --source line", "probe 7.1.4,radius=3 --at 1,-0.5", "map --help"}));
  try {
    app.parse(argc, argv);
  } catch (const CLI::Success& request) {
    return app.exit(request);
  } catch (const CLI::ParseError& error) {
    const std::string command =
        app.get_subcommands().empty() ? "" : app.get_subcommands()[0]->get_name() + " ";
    throw dsfs::InputError(fmt::format("{}; see dsfs {}--help", error.what(), command));
  }
  for (const Command& command : commands) {
    if (!app.got_subcommand(command.name)) continue;
    run_and_print(command, collect(*app.get_subcommand(command.name), command));
    return 0;
  }
  fmt::print(stderr, "{}", app.help());
  return status_bad_input;
}

int report(const std::exception& error, int status) {
  std::fprintf(stderr, "dsfs: error: %s\n", printable(error.what()).c_str());
  return status;
}

}  // namespace

int main(int argc, char** argv) {
  std::signal(SIGXFSZ, SIG_IGN);  // A file-size limit then fails a write, as a full disk does.
  try {
    return run(argc, argv);
  } catch (const dsfs::InputError& error) {
    return report(error, status_bad_input);
  } catch (const std::exception& error) {
    return report(error, 1);
  }
}
