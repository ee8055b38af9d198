#pragma once

#include <deque>
#include <filesystem>
#include <string_view>
#include <vector>

#include "libdsfs/system/system.hpp"

namespace dsfs::detail {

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
