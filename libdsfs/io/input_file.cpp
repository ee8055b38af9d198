#include "libdsfs/io/input_file.hpp"

#include <fmt/format.h>

#include <map>
#include <mutex>
#include <system_error>
#include <utility>

#include "dsfs/error.hpp"
#include "libdsfs/io/text.hpp"
#include "libdsfs/limits.hpp"

namespace dsfs::detail {
namespace {

namespace fs = std::filesystem;

/// No entry is ever changed or removed, so its bytes may be read without the lock.
struct HeldFiles {
  std::mutex guard;
  std::map<fs::path, const std::string> by_path;
};

HeldFiles& held_files() {
  static auto& files = *new HeldFiles;
  return files;
}

/// Returns null unless the path is that of a held file.
const std::string* find_held_bytes(const fs::path& path) {
  HeldFiles& files = held_files();
  const std::scoped_lock lock(files.guard);
  const auto found = files.by_path.find(path);
  return found == files.by_path.end() ? nullptr : &found->second;
}

}  // namespace

std::string hold_file(const std::string& name, std::string bytes) {
  HeldFiles& files = held_files();
  const std::scoped_lock lock(files.guard);
  const fs::path path = fs::absolute(fmt::format("/in-memory/{}/{}", files.by_path.size() + 1, name));
  files.by_path.emplace(path, std::move(bytes));
  return path.string();
}

bool is_held_file(const fs::path& path) { return find_held_bytes(path) != nullptr; }

bool input_exists(const fs::path& path) {
  std::error_code ignored;
  return is_held_file(path) || fs::exists(path, ignored);
}

std::optional<std::string> input_stamp(const fs::path& path) {
  if (is_held_file(path)) return "held";  // A held file never changes.
  return system::file_stamp(path);
}

InputFile::InputFile(fs::path path) : path_(std::move(path)), held_(find_held_bytes(path_)) {
  if (held_ != nullptr) {
    size_bytes_ = held_->size();
    return;
  }
  try {
    if (fs::exists(path_) && !fs::is_regular_file(path_))
      throw InputError(fmt::format("'{}' is not a regular file", path_.string()));
    on_disk_.emplace(path_);
    size_bytes_ = on_disk_->size();
  } catch (const std::system_error& error) {
    throw InputError(fmt::format("'{}': cannot read it: {}", path_.string(), error.code().message()));
  }
}

std::size_t InputFile::read_at(std::int64_t offset, std::span<char> bytes) const {
  if (on_disk_) return on_disk_->read_at(offset, bytes);
  if (offset < 0 || std::cmp_greater(offset, size_bytes_)) return 0;
  return held_->copy(bytes.data(), bytes.size(), offset);
}

std::string InputFile::bytes_at(std::int64_t offset, std::size_t count) const {
  std::string bytes(count, '\0');
  const std::size_t count_read = read_at(offset, bytes);
  bytes.resize(count_read);
  return bytes;
}

std::string InputFile::whole_bytes(std::size_t most_bytes, std::string_view kind) const {
  constexpr std::size_t mebibyte = 1 << 20;
  if (size_bytes_ > most_bytes)
    throw InputError(fmt::format("{}: its {} bytes are over the limit of {} MiB for {}", path_.string(),
                                 size_bytes_, most_bytes / mebibyte, kind));
  std::string bytes = bytes_at(0, size_bytes_);
  if (bytes.size() != size_bytes_) throw InputError(path_.string() + ": cannot read all of it");
  return bytes;
}

std::span<char> InputFile::map() {
  if (held_ != nullptr) {
    writable_copy_ = *held_;
    return writable_copy_;
  }
  try {
    mapping_.emplace(path_);
    return mapping_->bytes();
  } catch (const std::system_error& error) {
    throw InputError(
        fmt::format("{}: cannot map it into memory: {}", printable(path_.string()), error.code().message()));
  }
}

std::string read_whole_file(const fs::path& path, std::size_t most_bytes, std::string_view kind) {
  return InputFile(path).whole_bytes(most_bytes, kind);
}

std::string read_small_file(const fs::path& path) {
  return read_whole_file(path, limits::text_file_bytes, "text files");
}

}  // namespace dsfs::detail
