#include "libdsfs/io/files.hpp"

#include <fmt/format.h>

#include <map>
#include <mutex>
#include <random>
#include <system_error>

#include "dsfs/error.hpp"
#include "libdsfs/limits.hpp"

namespace dsfs::detail {
namespace {

namespace fs = std::filesystem;

template <class Step>
void writing(const fs::path& target, const Step& step) try {
  step();
} catch (const std::system_error& error) {
  throw Error(fmt::format("{}: cannot write it: {}", target.string(), error.code().message()));
}

fs::path folder_of(const fs::path& path) { return path.has_parent_path() ? path.parent_path() : "."; }

}  // namespace

namespace {

struct HeldFiles {
  std::mutex guard;
  std::map<std::filesystem::path, std::shared_ptr<const std::string>> by_path;
};

HeldFiles& held_files() {
  static auto& files = *new HeldFiles;
  return files;
}

}  // namespace

std::string hold_file(const std::string& name, std::string bytes) {
  const std::scoped_lock lock(held_files().guard);
  const auto path =
      std::filesystem::absolute(fmt::format("/in-memory/{}/{}", held_files().by_path.size() + 1, name));
  held_files().by_path[path] = std::make_shared<const std::string>(std::move(bytes));
  return path.string();
}

std::shared_ptr<const std::string> held_file(const std::filesystem::path& path) {
  const std::scoped_lock lock(held_files().guard);
  const auto found = held_files().by_path.find(path);
  return found == held_files().by_path.end() ? nullptr : found->second;
}

std::optional<std::string> input_stamp(const std::filesystem::path& path) {
  return held_file(path) ? "held" : system::file_stamp(path);
}

std::size_t input_file_size(const fs::path& path) try {
  if (fs::exists(path) && !fs::is_regular_file(path))
    throw InputError(fmt::format("'{}' is not a regular file", path.string()));
  return system::File(path).size();
} catch (const std::system_error& error) {
  if (const auto held = held_file(path)) return held->size();
  throw InputError(fmt::format("'{}': cannot read it: {}", path.string(), error.code().message()));
}

std::string read_whole_file(const fs::path& path, std::size_t most_bytes, std::string_view kind) {
  if (const auto held = held_file(path); held && held->size() <= most_bytes) return *held;
  const std::size_t size = input_file_size(path);
  if (size > most_bytes)
    throw InputError(fmt::format("{}: its {} bytes are over the limit of {} MiB for {}", path.string(), size,
                                 most_bytes >> 20, kind));
  std::string bytes(size, '\0');
  if (system::File(path).read_at(0, bytes) != size)
    throw InputError(path.string() + ": cannot read all of it");
  return bytes;
}

std::string read_small_file(const fs::path& path) {
  return read_whole_file(path, limits::text_file_bytes, "text files");
}

void append_to(const system::File& file, std::string_view bytes, const fs::path& target) {
  writing(target, [&] { file.write_at(file.size(), bytes); });
}

void OutputFiles::check(const fs::path& target) const {
  std::error_code absent;
  for (const fs::path& input : inputs_) {
    if (fs::equivalent(input, fs::weakly_canonical(target, absent), absent))
      throw InputError(fmt::format("'{}' is an input of this run; choose another output", target.string()));
  }
  if (!target.has_filename() || (fs::exists(target, absent) && !fs::is_regular_file(target, absent)))
    throw InputError(fmt::format("'{}' is a folder or a device, not a file to write", target.string()));
  fs::path folder = folder_of(target);
  while (!fs::exists(folder, absent) && folder != folder_of(folder)) folder = folder_of(folder);
  if (!fs::is_directory(folder, absent) || !system::can_write_in(folder))
    throw InputError(
        fmt::format("cannot write '{}': '{}' is not a writable folder", target.string(), folder.string()));
}

const system::File& OutputFiles::open(const fs::path& target) {
  check(target);
  const fs::path folder = folder_of(target);
  std::error_code error;
  fs::create_directories(folder, error);
  if (error)
    throw InputError(fmt::format("cannot create the folder '{}': {}", folder.string(), error.message()));

  std::random_device random;
  writing(target,
          [&] { staged_.emplace_back(folder / fmt::format(".dsfs-{:08x}{:08x}.tmp", random(), random())); });
  targets_.push_back(target);
  return staged_.back();
}

void OutputFiles::write(const fs::path& target, std::string_view bytes) {
  append_to(open(target), bytes, target);
}

void OutputFiles::commit() {
  // Whatever can fail for lack of space happens before the first target is replaced.
  for (std::size_t i = 0; i < staged_.size(); ++i) writing(targets_[i], [&] { staged_[i].prepare(); });
  for (std::size_t i = 0; i < staged_.size(); ++i)
    writing(targets_[i], [&] { staged_[i].replace(targets_[i]); });
}

}  // namespace dsfs::detail
