#include <filesystem>
#include <functional>

#include "apps/study/designing/designing.hpp"
#include "libdsfs/balloon/readers.hpp"
#include "libdsfs/io/netcdf_file.hpp"
#include "libdsfs/io/text.hpp"
#include "libdsfs/room/obj_format.hpp"

namespace dsfs::designer {
namespace {

/// Tells whether `read` returns without an InputError.
bool reads_without_fault(const std::function<void()>& read) {
  try {
    read();
  } catch (const InputError&) {
    return false;
  }
  return true;
}

/// Tells whether the file is a balloon other than SOFA, be it sound or damaged.
bool is_dropped_balloon(std::string_view bytes, const std::string& file, const std::string& extension) {
  // A binary CLF file that has lost its signature can be told only by its name.
  if (extension == ".cf1" || extension == ".cf2") return true;
  if (!detail::has_balloon_signature(bytes)) return false;
  if (reads_without_fault([&] { detail::parse_balloon(bytes, file); })) return true;
  // A text format's signature is one word, which a sound layout may hold too, such as "frequency" in JSON.
  return !reads_without_fault([&] { parse_study(bytes, file); });
}

/// Tells a loudspeaker's directivity from a head by the convention that the SOFA file states.
bool is_directivity_sofa(const std::string& path) {
  try {
    return detail::NetcdfFile(path).attribute("SOFAConventions").starts_with("FreeFieldDirectivity");
  } catch (const InputError&) {
    return false;  // The reader of heads can do without netCDF, and otherwise says what is wrong.
  }
}

/// Returns the point at a seated listener's ear height over the middle of the model's floor, taking z for up
/// and its units for metres.
Vec3 proposed_seat_m(const detail::Faces& model) {
  const detail::Bounds3 bounds = model.bounds();
  const Vec3 middle_m = bounds.middle_m();
  return {.x = middle_m.x, .y = middle_m.y, .z = bounds.low_m.z + detail::seated_ear_height_m};
}

}  // namespace

DroppedFile identify_dropped(const std::string& path, std::string_view bytes) {
  const std::filesystem::path name = std::filesystem::path(path).filename();
  const std::string extension = detail::lower(name.extension().string());
  if (extension == ".obj")
    return {.option = "--room", .seat_m = proposed_seat_m(detail::parse_obj(bytes, name.string()))};
  if (extension == ".sofa") return {.option = is_directivity_sofa(path) ? "--directivity" : "--hrtf"};
  if (is_dropped_balloon(bytes, name.string(), extension)) return {.option = "--directivity"};
  return {};
}

}  // namespace dsfs::designer
