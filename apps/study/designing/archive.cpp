#include <fmt/format.h>

#include <nlohmann/json.hpp>

#include "apps/study/designing/designing.hpp"
#include "libdsfs/io/files.hpp"
#include "libdsfs/io/text.hpp"
#include "libdsfs/layout/presets.hpp"

namespace dsfs::designer {
namespace {

constexpr std::size_t most_archive_bytes = std::size_t{1} << 30;

std::uint32_t crc32_of(std::string_view bytes) {
  std::array<std::uint32_t, 256> table{};
  for (std::uint32_t byte = 0; byte < table.size(); ++byte) {
    std::uint32_t& rest = table.at(byte) = byte;
    for (int bit = 0; bit < 8; ++bit) rest = rest >> 1 ^ (rest % 2 == 1 ? 0xEDB88320 : 0);
  }
  std::uint32_t sum = ~0U;
  for (const char byte : bytes) sum = table[(sum ^ static_cast<unsigned char>(byte)) & 0xFF] ^ sum >> 8;
  return ~sum;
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
std::string zip_of(const std::map<std::string, std::string>& files) {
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
  namespace fs = std::filesystem;
  std::map<std::string, std::string> files;
  std::string venue = format_venue(study);
  const auto add = [&](const std::string& name, const fs::path& path) {
    files[name] = detail::read_whole_file(path, most_archive_bytes, "an archive");
  };
  for (const std::string& path : files_of(study)) {
    const fs::path own = fs::path(path).has_filename() ? fs::path(path) : fs::path(path).parent_path();
    const std::string name = fmt::format("files/{}/{}", files.size() + 1, own.filename().string());
    if (!fs::is_directory(path)) add(name, path);
    for (const auto& entry :
         fs::is_directory(path) ? fs::directory_iterator(path) : fs::directory_iterator()) {
      if (entry.is_regular_file()) add(name + "/" + entry.path().filename().string(), entry.path());
    }
    // With the closing quote, and not the opening one, which "matrix:" may follow.
    const auto as_written = [](const std::string& text) { return nlohmann::json(text).dump().substr(1); };
    venue = detail::replace_all(venue, as_written(path), as_written(name));
  }
  files["venue.dsfs"] = venue;
  return zip_of(files);
}

}  // namespace dsfs::designer
