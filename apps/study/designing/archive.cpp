#include <fmt/format.h>
#include <zlib.h>

#include "apps/study/core/resolve.hpp"
#include "apps/study/core/venue_file.hpp"
#include "apps/study/designing/designing.hpp"
#include "libdsfs/io/files.hpp"
#include "libdsfs/io/text.hpp"
#include "libdsfs/layout/presets.hpp"

namespace dsfs::designer {
namespace {

constexpr std::size_t most_archive_bytes = std::size_t{1} << 30;

/// The bytes of each file, by its name in the archive.
using ArchiveFiles = std::map<std::string, std::string>;

std::size_t crc32_of(std::string_view bytes) {
  return crc32_z(0, reinterpret_cast<const Bytef*>(bytes.data()), bytes.size());
}

/// Little-endian words of 16 bits.
std::string words(std::initializer_list<std::size_t> values) {
  std::string bytes;
  for (const std::size_t value : values)
    bytes += {static_cast<char>(value & 0xFF), static_cast<char>(value >> 8 & 0xFF)};
  return bytes;
}

std::string long_word(std::size_t value) { return words({value, value >> 16}); }

// PKWARE's APPNOTE, section 4.3: stored entries with UTF-8 names, dated 1 January 1980.
std::string zip_of(const ArchiveFiles& files) {
  std::string entries;
  std::string directory;
  for (const auto& [name, bytes] : files) {
    const std::string facts = words({20, 0x800, 0, 0, 0x21}) + long_word(crc32_of(bytes)) +
                              long_word(bytes.size()) + long_word(bytes.size()) + words({name.size(), 0});
    directory.append("PK\1\2")
        .append(words({20}))
        .append(facts)
        .append(words({0, 0, 0, 0, 0}))
        .append(long_word(entries.size()))
        .append(name);
    entries.append("PK\3\4").append(facts).append(name).append(bytes);
    if (entries.size() > most_archive_bytes)
      throw InputError("the venue's files are over the archive's limit of 1 GiB");
  }
  return entries + directory + "PK\5\6" + words({0, 0, files.size(), files.size()}) +
         long_word(directory.size()) + long_word(entries.size()) + words({0});
}

/// Adds a file, or the files of a folder, and returns its name there. The number keeps equal names apart.
std::string add_to_archive(const std::filesystem::path& path, std::size_t number, ArchiveFiles& files) {
  const auto bytes_of = [](const std::filesystem::path& file) {
    return detail::read_whole_file(file, most_archive_bytes, "an archive");
  };
  const std::filesystem::path without_slash = path.has_filename() ? path : path.parent_path();
  std::string name = fmt::format("files/{}/{}", number, without_slash.filename().string());
  if (!std::filesystem::is_directory(path)) {
    files[name] = bytes_of(path);
    return name;
  }
  for (const auto& entry : std::filesystem::directory_iterator(path)) {
    if (entry.is_regular_file())
      files[name + "/" + entry.path().filename().string()] = bytes_of(entry.path());
  }
  return name;
}

}  // namespace

std::string hold_dropped(const std::string& name, std::string bytes) {
  const std::string own = std::filesystem::path(detail::printable(name)).filename().string();
  if (own.empty() || own.starts_with("..") || own.size() > 200)
    throw InputError("a dropped file needs a name of up to 200 bytes");
  return detail::hold_file(own, std::move(bytes));
}

bool is_held(const std::string& path) { return detail::is_held_file(path); }

bool names_layout_file(const Study& study) { return !study.loudspeakers && !detail::is_preset(study.layout); }

std::string archive_of(const Study& study) {
  ArchiveFiles files;
  std::map<std::string, std::string> names_by_path;
  const app::UsePath move_into_archive = [&](std::string& path) {
    if (!names_by_path.contains(path))
      names_by_path.emplace(path, add_to_archive(path, names_by_path.size() + 1, files));
    path = names_by_path.at(path);
  };
  const std::string venue = app::venue_text(app::resolve(study), false, move_into_archive);
  files["venue.dsfs"] = venue;
  return zip_of(files);
}

}  // namespace dsfs::designer
