#include "libdsfs/io/output_files.hpp"

#include <fmt/format.h>

#include <random>
#include <system_error>

#include "dsfs/error.hpp"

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
