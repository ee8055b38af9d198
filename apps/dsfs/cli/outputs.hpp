#pragma once

#include <set>

#include "apps/dsfs/cli/arguments.hpp"
#include "apps/dsfs/plot/plot.hpp"
#include "libdsfs/io/files.hpp"

namespace dsfs::app {

/// Every file that the arguments name as an input.
std::vector<std::filesystem::path> input_paths(const Arguments& arguments);

/// Where -o may name either: a path with an extension is a file, unless such a folder exists.
bool names_file(const std::filesystem::path& path);

/// The files that -o and --outputs ask for. They appear together, in commit().
class Outputs {
 public:
  /// Fails at once for a folder that cannot be written. By default that is the value of -o.
  explicit Outputs(const Arguments& arguments, std::optional<std::filesystem::path> folder = std::nullopt);

  [[nodiscard]] bool wants(const std::string& format) const { return formats_.contains(format); }
  [[nodiscard]] bool wants_figures() const { return wants("png") || wants("svg") || wants("pdf"); }
  [[nodiscard]] const std::filesystem::path& folder() const { return folder_; }
  OutputFiles& files() { return files_; }

  /// Writes the file if its extension is wanted.
  void add(const std::string& name, std::string_view bytes);
  /// Writes each wanted format. Returns the PNGs if `for_page`.
  std::vector<std::string> add_figures(const std::vector<Figure>& figures, bool for_page = false);

  /// Returns a line that says what was written.
  std::string commit();

 private:
  std::filesystem::path folder_;
  std::set<std::string> formats_;
  OutputFiles files_;
};

}  // namespace dsfs::app
