#include <fmt/format.h>

#include <algorithm>

#include "libdsfs/balloon/readers.hpp"
#include "libdsfs/io/input_file.hpp"
#include "libdsfs/io/text.hpp"
#include "libdsfs/layout/source_text.hpp"
#include "libdsfs/limits.hpp"
#include "libdsfs/recent.hpp"

namespace dsfs::detail {
namespace {

namespace fs = std::filesystem;

std::string balloon_bytes(const InputFile& file) {
  return file.whole_bytes(limits::balloon_file_bytes, "a directivity file");
}

/// Only a degree sign is beyond ASCII in these files, so a guessed encoding needs no warning.
std::string balloon_text(std::string_view bytes, const std::string& file) {
  Warnings ignored;
  return decode_text(bytes, file, ignored);
}

std::string read_balloon_text(const fs::path& path) {
  return balloon_text(balloon_bytes(InputFile(path)), printable(path.string()));
}

std::vector<fs::path> text_files_in(const fs::path& folder) {
  constexpr std::size_t most_bytes = 4 * limits::balloon_file_bytes;
  constexpr std::size_t mebibyte = 1 << 20;
  std::vector<fs::path> paths;
  std::error_code error;
  std::size_t bytes = 0;
  for (const fs::directory_entry& entry : fs::directory_iterator(folder, error)) {
    const std::string extension = lower(entry.path().extension().string());
    if (entry.path().filename().string().starts_with('.') ||
        (extension != ".txt" && extension != ".dat" && extension != ".frd" && extension != ".csv"))
      continue;
    paths.push_back(entry.path());
    bytes += InputFile(entry.path()).size_bytes();
    if (paths.size() > limits::balloon_files || bytes > most_bytes)
      throw InputError(fmt::format("{}: over the limit of {} files and {} MiB", printable(folder.string()),
                                   limits::balloon_files, most_bytes / mebibyte));
  }
  if (error) throw InputError(printable(folder.string()) + ": " + error.message());
  std::sort(paths.begin(), paths.end());
  return paths;
}

Balloon read_balloon_folder(const fs::path& folder, const std::vector<fs::path>& paths) {
  Planes klippel;
  Planes by_angle;
  bool has_klippel = false;
  std::vector<std::string> others;
  // Klippel's exports come with many other curves, some of which have numbers in their names.
  for (const fs::path& path : paths) {
    const std::string text = read_balloon_text(path);
    if (!Planes::is_klippel(text) || lower(text.substr(0, 8)).find("spl") == std::string::npos) continue;
    klippel.add_klippel(text, printable(path.string()));
    has_klippel = true;
  }
  if (has_klippel) return klippel.balloon(printable(folder.string()));
  for (const fs::path& path : paths) {
    if (!by_angle.add_angle(read_balloon_text(path), path)) others.push_back(quote(path.filename().string()));
  }
  Balloon balloon = by_angle.balloon(printable(folder.string()));
  if (!others.empty())
    balloon.assumptions.push_back("files without an angle in their names are no part of it: " + join(others));
  return balloon;
}

Balloon read_balloon_file(const std::string& path) {
  constexpr std::string_view hdf5_start = "\x89HDF";
  constexpr std::size_t hdf5_signature_bytes = 8;
  const InputFile file(path);
  const bool is_sofa =
      file.size_bytes() >= hdf5_signature_bytes && file.bytes_at(0, hdf5_start.size()) == hdf5_start;
  return is_sofa ? read_sofa_balloon(path) : parse_balloon(balloon_bytes(file), printable(path));
}

Balloon read_klippel_text(std::string_view text, const std::string& file) {
  Planes planes;
  planes.add_klippel(text, file);
  return planes.balloon(file);
}

using BalloonTextReader = Balloon (*)(std::string_view text, const std::string& file);

/// Returns the reader of the format whose keyword the text holds, or null if it holds none.
BalloonTextReader balloon_reader_for(std::string_view text) {
  constexpr std::size_t searched_bytes = 20'000;
  const std::string start = lower(text.substr(0, searched_bytes));
  if (start.find("<clf") != std::string::npos) return read_clf_text;
  if (Planes::is_klippel(text)) return read_klippel_text;
  if (start.find("\"frequency\"") != std::string::npos) return read_ease_text;
  return nullptr;
}

}  // namespace

bool has_balloon_signature(std::string_view bytes) {
  if (is_clf_binary(bytes)) return true;
  try {
    return balloon_reader_for(balloon_text(bytes, "")) != nullptr;
  } catch (const InputError&) {
    return false;  // The bytes are no text.
  }
}

Balloon parse_balloon(std::string_view bytes, const std::string& file) {
  if (is_clf_binary(bytes)) return read_clf_binary(bytes, file);
  const std::string text = balloon_text(bytes, file);
  const BalloonTextReader read = balloon_reader_for(text);
  if (read != nullptr) return read(text, file);
  throw InputError(file +
                   ": this is no directivity that dsfs reads. Those are CLF text, CF1, CF2, EASE text, SOFA, "
                   "Klippel's planes, and a folder with a file for each angle");
}

std::shared_ptr<const Balloon> Balloon::load(const std::string& path) {
  static auto& balloons = *new Recent<std::string, std::shared_ptr<const Balloon>>(16);
  if (!input_exists(path)) reject_directivity(path, "`directivity`");
  std::error_code error;
  const bool is_folder = fs::is_directory(path, error);
  const std::vector<fs::path> paths = is_folder ? text_files_in(path) : std::vector<fs::path>{path};
  std::string key = path;
  for (const fs::path& one : paths) key += one.filename().string() + input_stamp(one).value_or("");
  return balloons.get(key, [&] {
    return std::make_shared<const Balloon>(is_folder ? read_balloon_folder(path, paths)
                                                     : read_balloon_file(path));
  });
}

}  // namespace dsfs::detail
