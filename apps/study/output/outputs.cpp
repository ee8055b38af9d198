#include "apps/study/output/outputs.hpp"

#include <fmt/format.h>
#include <tbb/parallel_for.h>

#include <algorithm>
#include <filesystem>
#include <functional>

#include "libdsfs/io/text.hpp"

namespace dsfs::app {

bool names_file(const std::filesystem::path& path) {
  std::error_code error;
  return path.has_extension() && !std::filesystem::is_directory(path, error);
}

Outputs::Outputs(Destination destination)
    : destination_(std::move(destination)), files_(destination_.inputs) {
  if (!destination_.formats.empty()) check(folder() / ".dsfs");
}

bool Outputs::is_input(const std::filesystem::path& target) const {
  std::error_code absent;
  return std::any_of(destination_.inputs.begin(), destination_.inputs.end(),
                     [&](const auto& input) { return std::filesystem::equivalent(input, target, absent); });
}

void Outputs::check(const std::filesystem::path& target) const {
  if (destination_.memory == nullptr) files_.check(target);
}

std::function<void(std::string_view)> Outputs::open(const std::filesystem::path& target) {
  if (destination_.memory != nullptr)
    return [&file = (*destination_.memory)[target.filename().string()]](std::string_view bytes) {
      file += bytes;
    };
  return [&file = files_.open(target), target](std::string_view bytes) { append_to(file, bytes, target); };
}

void Outputs::add(const std::string& name, std::string_view bytes) {
  if (wants(name.substr(name.rfind('.') + 1))) write(folder() / name, bytes);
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
  if (destination_.progress) destination_.progress(1);
  files_.commit();
  std::vector<std::string> names;
  for (const auto& path : files_.targets()) names.push_back(printable(path.string()));
  if (names.size() <= 4) return names.empty() ? "" : fmt::format("Wrote {}\n", join(names));
  const auto page = std::find_if(names.begin(), names.end(),
                                 [](const std::string& name) { return name.ends_with(".html"); });
  return fmt::format("Wrote {} files to {}{}\n", names.size(),
                     printable(folder().empty() ? "." : folder().string()),
                     page == names.end() ? "" : "; start with " + *page);
}

}  // namespace dsfs::app
