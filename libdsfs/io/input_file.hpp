#pragma once

#include <cstdint>
#include <filesystem>
#include <optional>
#include <span>
#include <string>
#include <string_view>

#include "libdsfs/system/system.hpp"

// An input is a file on disk, or bytes that are held in memory under a path. Readers open both through this
// header, and so need not know which one they have.
namespace dsfs::detail {

/// Keeps bytes in memory until the process ends, and returns a new path for them, which ends in `name`.
std::string hold_file(const std::string& name, std::string bytes);
/// Whether hold_file() returned this path, which then means nothing to another process.
bool is_held_file(const std::filesystem::path& path);

/// Whether the path names anything, be it a file, a folder or a device.
bool input_exists(const std::filesystem::path& path);
/// Returns a text that changes whenever the file does, or nothing if there is no such file.
std::optional<std::string> input_stamp(const std::filesystem::path& path);

/// An input that is open for reading. Every fault is an InputError that names the file.
class InputFile {
 public:
  /// Refuses a path that is not that of a readable, regular file.
  explicit InputFile(std::filesystem::path path);

  [[nodiscard]] std::size_t size_bytes() const { return size_bytes_; }

  /// Fills `bytes` from the offset on, and returns how many it read. Those are fewer only at the file's end
  /// or after a fault. It never throws, so a C library may call it.
  std::size_t read_at(std::int64_t offset, std::span<char> bytes) const;
  /// Returns the `count` bytes from the offset on, or as many of them as the file has.
  [[nodiscard]] std::string bytes_at(std::int64_t offset, std::size_t count) const;
  /// Refuses a file of more than `most_bytes`. `kind` names such files in that message.
  [[nodiscard]] std::string whole_bytes(std::size_t most_bytes, std::string_view kind) const;

  /// Returns all bytes of a file that is not empty, without reading a file on disk in advance. Writing to
  /// them does not change the file. They are valid until the next call, or until this object ends.
  [[nodiscard]] std::span<char> map();

 private:
  std::filesystem::path path_;
  std::size_t size_bytes_ = 0;

  // A held file uses these two.
  const std::string* held_;
  std::string writable_copy_;

  // A file on disk uses these two.
  std::optional<system::File> on_disk_;
  std::optional<system::MappedFile> mapping_;
};

/// Opens a file and returns its InputFile::whole_bytes().
std::string read_whole_file(const std::filesystem::path& path, std::size_t most_bytes, std::string_view kind);
/// Returns the bytes of a text file, which may have up to limits::text_file_bytes.
std::string read_small_file(const std::filesystem::path& path);

}  // namespace dsfs::detail
