#pragma once

#include <filesystem>
#include <functional>
#include <map>
#include <set>

#include "apps/study/core/value.hpp"
#include "apps/study/plot/plot.hpp"
#include "libdsfs/io/files.hpp"

namespace dsfs::app {

struct Destination {
  std::filesystem::path folder;
  std::set<std::string> formats;
  std::vector<std::filesystem::path> inputs;             ///< Never written over.
  std::map<std::string, std::string>* memory = nullptr;  ///< If set, it gets the files, by their names.
  Progress progress;  ///< Is asked once more before anything is replaced, and may cancel.
};

/// Where -o may name either: a path with an extension is a file, unless such a folder exists.
bool names_file(const std::filesystem::path& path);

/// The files that -o and --outputs ask for. They appear together, in commit().
class Outputs {
 public:
  /// Fails at once for a folder that cannot be written.
  explicit Outputs(Destination destination);

  [[nodiscard]] bool wants(const std::string& format) const { return destination_.formats.contains(format); }
  [[nodiscard]] bool wants_figures() const { return wants("png") || wants("svg") || wants("pdf"); }
  [[nodiscard]] const std::filesystem::path& folder() const { return destination_.folder; }
  [[nodiscard]] bool is_input(const std::filesystem::path& target) const;

  /// Throws the InputError that writing this target would.
  void check(const std::filesystem::path& target) const;
  /// Returns what takes the file's bytes, piece by piece.
  std::function<void(std::string_view)> open(const std::filesystem::path& target);
  void write(const std::filesystem::path& target, std::string_view bytes) { open(target)(bytes); }

  /// Writes the file if its extension is wanted.
  void add(const std::string& name, std::string_view bytes);
  /// Writes each wanted format. Returns the PNGs if `for_page`.
  std::vector<std::string> add_figures(const std::vector<Figure>& figures, bool for_page = false);

  /// Returns a line that says what was written.
  std::string commit();

 private:
  Destination destination_;
  OutputFiles files_;
};

}  // namespace dsfs::app
