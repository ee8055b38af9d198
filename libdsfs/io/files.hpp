#pragma once

#include <deque>
#include <filesystem>
#include <memory>
#include <optional>
#include <string>
#include <string_view>
#include <vector>

#include "libdsfs/system/system.hpp"

namespace dsfs::detail {

/// Keeps bytes in memory until the process ends. The readers of heads, models and balloons take the returned
/// path, which ends in `name`, for a file with those bytes.
std::string hold_file(const std::string& name, std::string bytes);
/// Null for any other path.
std::shared_ptr<const std::string> held_file(const std::filesystem::path& path);
/// Of a held file or a real one. It changes when the file does; nothing if there is no such file.
std::optional<std::string> input_stamp(const std::filesystem::path& path);

/// The size of a readable, regular file. Throws an InputError that names anything else.
std::size_t input_file_size(const std::filesystem::path& path);

/// `kind` names such files in the message about the limit.
std::string read_whole_file(const std::filesystem::path& path, std::size_t most_bytes, std::string_view kind);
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
  ~OutputFiles() = default;

  /// Throws the InputError that open() would throw for this target, so that a long run can fail early.
  void check(const std::filesystem::path& target) const;
  /// Creates the target's folder and returns a new file, which stays owned by this object.
  const system::File& open(const std::filesystem::path& target);
  void write(const std::filesystem::path& target, std::string_view bytes);
  void commit();

  [[nodiscard]] const std::vector<std::filesystem::path>& targets() const { return targets_; }

 private:
  std::vector<std::filesystem::path> inputs_;
  std::vector<std::filesystem::path> targets_;
  std::deque<system::StagedFile> staged_;
};

/// Adds the bytes at the file's end, or throws an Error that names `target`.
void append_to(const system::File& file, std::string_view bytes, const std::filesystem::path& target);

}  // namespace dsfs::detail
