#pragma once

#include <deque>
#include <filesystem>
#include <string>
#include <string_view>
#include <vector>

namespace dsfs::detail {

/// The size of a readable, regular file. Throws an InputError that names anything else.
std::size_t input_file_size(const std::filesystem::path& path);

/// A text file's bytes, within limits::text_file_bytes.
std::string read_small_file(const std::filesystem::path& path);

/// Files that replace their targets together, in commit(), or not at all. Until then they have no name where
/// the file system allows it, so that even a killed process leaves nothing behind.
class OutputFiles {
 public:
  /// No target may be one of `inputs`.
  explicit OutputFiles(std::vector<std::filesystem::path> inputs = {}) : inputs_(std::move(inputs)) {}
  OutputFiles(const OutputFiles&) = delete;
  OutputFiles& operator=(const OutputFiles&) = delete;
  ~OutputFiles();

  /// Throws the InputError that open() would throw for this target, so that a long run can fail early.
  void check(const std::filesystem::path& target) const;
  /// Creates the target's folder and returns a descriptor, which stays owned by this object.
  int open(const std::filesystem::path& target);
  void write(const std::filesystem::path& target, std::string_view bytes);
  void commit();

  [[nodiscard]] std::vector<std::filesystem::path> targets() const;

 private:
  struct Staged {
    std::filesystem::path target;
    std::filesystem::path temporary;
    int descriptor = -1;
    bool named = false;
  };
  std::vector<std::filesystem::path> inputs_;
  std::deque<Staged> staged_;
};

/// Writes all the bytes, or throws an Error that names `target`.
void write_all(int descriptor, std::string_view bytes, const std::filesystem::path& target);

}  // namespace dsfs::detail
