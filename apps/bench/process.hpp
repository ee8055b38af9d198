#pragma once

#include <filesystem>
#include <string>
#include <vector>

// Runs whole programs, for the benchmarks and the end-to-end tests.
namespace dsfs::harness {

/// A new folder that goes away with this object.
class ScratchFolder {
 public:
  ScratchFolder();
  ScratchFolder(const ScratchFolder&) = delete;
  ScratchFolder& operator=(const ScratchFolder&) = delete;
  ~ScratchFolder();

  [[nodiscard]] const std::filesystem::path& path() const { return path_; }
  [[nodiscard]] std::string operator/(const std::string& name) const { return (path_ / name).string(); }
  /// Returns the file's path.
  std::string write(const std::string& name, const std::string& bytes) const;

 private:
  std::filesystem::path path_;
};

struct Finished {
  int status = 0;  ///< 128 and more after a signal.
  std::string out;
  std::string err;
  double seconds = 0;
  double peak_megabytes = 0;
};

/// Finds the program on the PATH, and runs it in `folder` without a shell.
Finished run_process(const std::vector<std::string>& words, const std::filesystem::path& folder);

std::string read_file(const std::filesystem::path& path);

/// A file of the reference material beside the checkout, which may be missing.
inline std::string shared_file(const std::string& name) { return DSFS_SOURCE_DIR "/../shared/" + name; }

}  // namespace dsfs::harness
