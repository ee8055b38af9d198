#include "apps/dsfs/cli/outputs.hpp"

#include <fmt/core.h>
#include <tbb/parallel_for.h>

#include <algorithm>

#include "libdsfs/io/text.hpp"

namespace dsfs::app {

std::vector<std::filesystem::path> input_paths(const Arguments& arguments) {
  std::vector<std::filesystem::path> paths(arguments.positionals.begin(), arguments.positionals.end());
  for (const Option& option : arguments.options()) {
    if (!arguments.given(option.name) || option.name == "--output") continue;
    for (const std::string& text : arguments.texts(option.name)) {
      if (option.value.ends_with("FILE")) paths.emplace_back(text);
      if (option.name != "--vary") continue;
      for (const std::string& value : split(text.substr(text.find('=') + 1), ',')) paths.emplace_back(value);
    }
  }
  return paths;
}

bool names_file(const std::filesystem::path& path) {
  std::error_code error;
  return path.has_extension() && !std::filesystem::is_directory(path, error);
}

Outputs::Outputs(const Arguments& arguments, std::optional<std::filesystem::path> folder)
    : folder_(folder ? std::move(*folder) : std::filesystem::path(arguments.text("--output"))),
      files_(input_paths(arguments)) {
  const std::set<std::string> known{"json", "csv", "png", "svg", "pdf", "html"};
  if (arguments.text("--outputs") == "none") return;
  for (const std::string& format : split(arguments.text("--outputs"), ',')) {
    if (!known.contains(format))
      arguments.reject("--outputs", "holds " + quote(format) +
                                        "; choose from json, csv, png, svg, pdf, html, or just none");
    formats_.insert(format);
  }
  files_.check(folder_ / ".dsfs");
}

void Outputs::add(const std::string& name, std::string_view bytes) {
  if (wants(name.substr(name.rfind('.') + 1))) files_.write(folder_ / name, bytes);
}

std::vector<std::string> Outputs::add_figures(const std::vector<Figure>& figures, bool for_page) {
  std::vector<std::string> formats{"png", "svg", "pdf"};
  std::erase_if(formats,
                [&](const std::string& format) { return !wants(format) && !(for_page && format == "png"); });
  std::vector<std::string> files(formats.size() * figures.size());
  const auto format_of = [&](std::size_t i) { return formats[i / figures.size()]; };
  tbb::parallel_for(std::size_t{0}, files.size(), [&](std::size_t i) {
    files[i] = render_figure(figures[i % figures.size()], format_of(i));
  });
  for (std::size_t i = 0; i < files.size(); ++i)
    add(figures[i % figures.size()].name + "." + format_of(i), files[i]);
  files.resize(for_page ? figures.size() : 0);
  return files;
}

std::string Outputs::commit() {
  files_.commit();
  std::vector<std::string> names;
  for (const auto& path : files_.targets()) names.push_back(printable(path.string()));
  if (names.size() <= 4) return names.empty() ? "" : fmt::format("Wrote {}\n", join(names));
  const auto page = std::find_if(names.begin(), names.end(),
                                 [](const std::string& name) { return name.ends_with(".html"); });
  return fmt::format("Wrote {} files to {}{}\n", names.size(),
                     printable(folder_.empty() ? "." : folder_.string()),
                     page == names.end() ? "" : "; start with " + *page);
}

}  // namespace dsfs::app
