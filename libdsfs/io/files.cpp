#include "libdsfs/io/files.hpp"

#include <fcntl.h>
#include <fmt/core.h>
#include <unistd.h>

#include <cerrno>
#include <fstream>
#include <random>

#include "dsfs/error.hpp"
#include "libdsfs/limits.hpp"

namespace dsfs::detail {
namespace {

namespace fs = std::filesystem;

std::string last_error() { return std::generic_category().message(errno); }

[[noreturn]] void throw_write_error(const fs::path& target) {
  throw Error(fmt::format("{}: cannot write it: {}", target.string(), last_error()));
}

fs::path folder_of(const fs::path& path) { return path.has_parent_path() ? path.parent_path() : "."; }

}  // namespace

std::size_t input_file_size(const fs::path& path) {
  if (access(path.c_str(), R_OK) != 0) {
    throw InputError(fmt::format("'{}': cannot read it: {}", path.string(), last_error()));
  }
  if (!fs::is_regular_file(path)) throw InputError(fmt::format("'{}' is not a regular file", path.string()));
  return fs::file_size(path);
}

std::string read_small_file(const fs::path& path) {
  const std::size_t size = input_file_size(path);
  if (size > limits::text_file_bytes) {
    throw InputError(fmt::format("{}: its {} bytes are over the limit of {} MiB for text files",
                                 path.string(), size, limits::text_file_bytes >> 20));
  }
  std::string bytes(size, '\0');
  if (!std::ifstream(path, std::ios::binary).read(bytes.data(), static_cast<std::streamsize>(size))) {
    throw InputError(fmt::format("{}: cannot read it: {}", path.string(), last_error()));
  }
  return bytes;
}

void write_all(int descriptor, std::string_view bytes, const fs::path& target) {
  while (!bytes.empty()) {
    const ssize_t written = ::write(descriptor, bytes.data(), bytes.size());
    if (written < 0 && errno != EINTR) throw_write_error(target);
    if (written > 0) bytes.remove_prefix(written);
  }
}

OutputFiles::~OutputFiles() {
  for (const Staged& file : staged_) {
    close(file.descriptor);
    if (file.named) unlink(file.temporary.c_str());
  }
}

void OutputFiles::check(const fs::path& target) const {
  std::error_code absent;
  for (const fs::path& input : inputs_) {
    if (fs::equivalent(input, fs::weakly_canonical(target, absent), absent)) {
      throw InputError(fmt::format("'{}' is an input of this run; choose another output", target.string()));
    }
  }
  if (!target.has_filename() || (fs::exists(target, absent) && !fs::is_regular_file(target, absent))) {
    throw InputError(fmt::format("'{}' is a folder or a device, not a file to write", target.string()));
  }
  fs::path folder = folder_of(target);
  while (!fs::exists(folder, absent) && folder != folder_of(folder)) folder = folder_of(folder);
  if (!fs::is_directory(folder, absent) || access(folder.c_str(), W_OK) != 0) {
    throw InputError(
        fmt::format("cannot write '{}': '{}' is not a writable folder", target.string(), folder.string()));
  }
}

int OutputFiles::open(const fs::path& target) {
  check(target);
  const fs::path folder = folder_of(target);
  std::error_code error;
  fs::create_directories(folder, error);
  if (error)
    throw InputError(fmt::format("cannot create the folder '{}': {}", folder.string(), error.message()));

  std::random_device random;
  Staged file{target, folder / fmt::format(".dsfs-{:08x}{:08x}.tmp", random(), random())};
#ifdef O_TMPFILE
  if (access("/proc/self/fd", X_OK) == 0)
    file.descriptor = ::open(folder.c_str(), O_TMPFILE | O_RDWR | O_CLOEXEC, 0666);
#endif
  if (file.descriptor < 0) {
    file.descriptor = ::open(file.temporary.c_str(), O_CREAT | O_EXCL | O_RDWR | O_CLOEXEC, 0666);
    file.named = true;
  }
  if (file.descriptor < 0) throw_write_error(target);
  staged_.push_back(file);
  return file.descriptor;
}

void OutputFiles::write(const fs::path& target, std::string_view bytes) {
  write_all(open(target), bytes, target);
}

void OutputFiles::commit() {
  // Whatever can fail for lack of space happens before the first target is replaced.
  for (const Staged& file : staged_) {
    if (fsync(file.descriptor) != 0) throw_write_error(file.target);
  }
  for (Staged& file : staged_) {
    const std::string source = fmt::format("/proc/self/fd/{}", file.descriptor);
    if (!file.named &&
        linkat(AT_FDCWD, source.c_str(), AT_FDCWD, file.temporary.c_str(), AT_SYMLINK_FOLLOW) != 0) {
      throw_write_error(file.target);
    }
    file.named = true;
  }
  for (Staged& file : staged_) {
    if (std::rename(file.temporary.c_str(), file.target.c_str()) != 0) throw_write_error(file.target);
    file.named = false;
  }
}

std::vector<fs::path> OutputFiles::targets() const {
  std::vector<fs::path> paths;
  for (const Staged& file : staged_) paths.push_back(file.target);
  return paths;
}

}  // namespace dsfs::detail
