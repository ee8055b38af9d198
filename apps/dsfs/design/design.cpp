#include "apps/dsfs/design/design.hpp"

#include <fmt/format.h>

#include <array>
#include <charconv>
#include <csignal>
#include <string>
#include <thread>

#include "apps/dsfs/design/server.hpp"
#include "libdsfs/system/system.hpp"

namespace dsfs::designer {

namespace {

int read_port(const std::string& text) {
  int port = -1;
  const char* end = text.data() + text.size();
  if (std::from_chars(text.data(), end, port).ptr != end || port < 0 || port > 65535)
    throw InputError(fmt::format("--port: '{}' is not a whole number from 0 to 65535", text));
  return port;
}

void open_browser(const std::string& url) {
  if (!system::open_browser(url))
    std::fputs("dsfs could not start a browser. Open the URL above yourself.\n", stderr);
}

}  // namespace

Task task() {
  const Task& map =
      *std::find_if(tasks().begin(), tasks().end(), [](const Task& one) { return one.name == "map"; });
  Task design{"design",
              "Edit a layout in the browser, and watch the enveloped seats follow",
              {"design", "design 7.1.4,radius=2 --room 6x5x3,0.25 --audience rect:2x2"},
              map.inputs,
              {{"--port", "N", "The port on this computer; 0 takes any free one", "0"},
               {"--no-browser", "", "Only print the page's URL"}}};
  design.inputs.least = 0;
  design.inputs.help += " (default: a choice of venues)";
  design.options.insert(design.options.end(), study_options().begin(), study_options().end());
  std::copy_if(map.options.begin(), map.options.end(), std::back_inserter(design.options),
               [](const Option& one) { return one.name == "--threads"; });
  return design;
}

void serve(const Request& request) {
  // Nothing is ever written, so nothing needs tidying.
  for (const int number : {SIGINT, SIGTERM}) std::signal(number, [](int /*number*/) { std::_Exit(0); });
  TypedOptions options = request.options;
  const int port = options.contains("--port") ? read_port(options.extract("--port").mapped().back()) : 0;
  const bool opens_browser = options.erase("--no-browser") == 0;
  TypedOptions run_options;
  run_options.insert(options.extract("--threads"));
  Study study = load_study(request.inputs.empty() ? "ring:12" : request.inputs[0]);
  set_options(study, options);

  run_server(Workbench(study, run_options, request.inputs.empty() && options.empty()), port,
             [&](const std::string& url) {
               fmt::print("{}\nThe designer runs at this address until you press Ctrl-C.\n", url);
               std::fflush(stdout);
               if (opens_browser) std::thread(open_browser, url).detach();
             });
}

}  // namespace dsfs::designer
