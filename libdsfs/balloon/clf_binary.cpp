// CF1 and CF2, the binary forms of the Common Loudspeaker Format. Their layout is not published, so a place
// in the file counts as the balloon's only if it holds plausible levels whose arcs meet at the poles.
//
// A format has a fixed series of bands, here called slots, and the header says which of them are in use. A
// band is a full turn of arcs, and a level is a 32-bit float. All numbers are little-endian.
#include <fmt/format.h>

#include <algorithm>
#include <bit>
#include <cstdint>

#include "dsfs/error.hpp"
#include "libdsfs/balloon/level_grid.hpp"
#include "libdsfs/balloon/readers.hpp"

namespace dsfs::detail {
namespace {

constexpr std::size_t clf_word_bytes = 4;
constexpr std::uint32_t cf1_signature = 0xABD40;
constexpr std::uint32_t cf2_signature = 0xABD41;

std::uint32_t clf_word_at(std::string_view bytes, std::size_t offset) {
  std::uint32_t word = 0;
  for (std::size_t i = 0; i < clf_word_bytes; ++i) {
    const std::uint32_t byte = static_cast<unsigned char>(bytes[offset + i]);
    word |= byte << (8 * i);
  }
  return word;
}

/// What a file's header says about its balloon.
struct ClfBinaryLayout {
  GridResolution resolution;
  std::vector<double> bands_hz;
  /// The offsets at which the first band may start, in the order in which they are tried.
  std::vector<std::size_t> possible_starts;
  /// The number of bands for which the file has room from that start on, be they in use or not.
  std::size_t stored_bands = 0;
};

/// The first and the last slot that are in use.
struct ClfSlots {
  std::size_t first;
  std::size_t last;
};

std::size_t clf_band_bytes(GridResolution resolution) {
  return clf_word_bytes * resolution.rotations() * resolution.angles();
}

ClfSlots read_clf_slots(std::string_view bytes, std::size_t slot_count, const std::string& file) {
  constexpr std::size_t slots_offset = 0x1210;
  if (bytes.size() < slots_offset + 2 * clf_word_bytes)
    throw InputError(fmt::format("{}: it ends after {} bytes, within its header", file, bytes.size()));
  const ClfSlots slots{.first = clf_word_at(bytes, slots_offset),
                       .last = clf_word_at(bytes, slots_offset + clf_word_bytes)};
  if (slots.first > slots.last || slots.last >= slot_count)
    throw InputError(fmt::format("{}, byte {}: its bands {} to {} do not exist in CLF", file, slots_offset,
                                 slots.first, slots.last));
  return slots;
}

/// Returns the slots' frequencies in whole hertz, for a series in which each is `ratio` times the one before.
std::vector<double> clf_slots_hz(ClfSlots slots, double slot_of_1_khz, double ratio) {
  std::vector<double> hz;
  for (std::size_t slot = slots.first; slot <= slots.last; ++slot)
    hz.push_back(std::round(1000 * std::pow(ratio, static_cast<double>(slot) - slot_of_1_khz)));
  return hz;
}

/// CF1 has octaves. The bands in use start at one of two places.
ClfBinaryLayout read_cf1_layout(std::string_view bytes, const std::string& file) {
  constexpr std::size_t slot_count = 10;
  constexpr double slot_of_1_khz = 5;
  constexpr double octave = 2;
  constexpr std::size_t earlier_start = 0x23A8;
  constexpr std::size_t later_start = 0x2E58;
  const ClfSlots slots = read_clf_slots(bytes, slot_count, file);
  return {.resolution = ten_degree_grid,
          .bands_hz = clf_slots_hz(slots, slot_of_1_khz, octave),
          .possible_starts = {earlier_start, later_start},
          .stored_bands = slots.last - slots.first + 1};
}

/// CF2 has thirds of an octave, ten to a decade. Every slot has its place in the file.
ClfBinaryLayout read_cf2_layout(std::string_view bytes, const std::string& file) {
  constexpr std::size_t slot_count = 30;
  constexpr double slot_of_1_khz = 16;
  constexpr std::size_t start_of_slots = 0x3798;
  const double third_octave = std::pow(10, 0.1);
  const ClfSlots slots = read_clf_slots(bytes, slot_count, file);
  return {.resolution = five_degree_grid,
          .bands_hz = clf_slots_hz(slots, slot_of_1_khz, third_octave),
          .possible_starts = {start_of_slots + slots.first * clf_band_bytes(five_degree_grid)},
          .stored_bands = slot_count - slots.first};
}

/// Reads the arcs of the band that starts at the offset.
std::vector<GridArc> read_clf_arcs(std::string_view bytes, std::size_t offset, GridResolution resolution,
                                   const std::string& file) {
  std::vector<GridArc> arcs(resolution.rotations(), GridArc(resolution.angles()));
  for (GridArc& arc : arcs) {
    for (double& level_db : arc) {
      level_db = std::bit_cast<float>(clf_word_at(bytes, offset));
      if (std::isnan(level_db) || std::abs(level_db) > largest_balloon_level_db)
        throw InputError(fmt::format("{}, byte {}: this is no level in dB", file, offset));
      offset += clf_word_bytes;
    }
  }
  return arcs;
}

bool has_only_zero_levels(const GridBand& band) {
  const auto is_zero = [](double level_db) { return level_db == 0; };
  return std::ranges::all_of(band.arcs,
                             [&](const GridArc& arc) { return std::ranges::all_of(arc, is_zero); });
}

/// Throws unless a balloon starts at this offset.
LevelGrid read_clf_grid_at(std::string_view bytes, std::size_t start, const ClfBinaryLayout& layout,
                           const std::string& file) {
  constexpr double pole_tolerance_db = 0.1;
  const std::size_t band_bytes = clf_band_bytes(layout.resolution);
  const std::size_t end = start + layout.stored_bands * band_bytes;
  if (end > bytes.size())
    throw InputError(
        fmt::format("{}: it ends after {} bytes, but its balloon needs {}; the file is cut short", file,
                    bytes.size(), end));
  LevelGrid grid;
  for (const double hz : layout.bands_hz) {
    const std::size_t offset = start + grid.bands.size() * band_bytes;
    GridBand band{.hz = hz,
                  .where = fmt::format("{}, byte {}", file, offset),
                  .arcs = read_clf_arcs(bytes, offset, layout.resolution, file)};
    require_arcs_to_meet(band, pole_tolerance_db);
    grid.bands.push_back(std::move(band));
  }
  if (std::ranges::all_of(grid.bands, has_only_zero_levels))
    throw InputError(file + ": its balloon holds only zeros");
  return grid;
}

/// Returns the grid at the first start that has one. If none has, the error gives the first one's fault.
LevelGrid find_clf_grid(std::string_view bytes, const ClfBinaryLayout& layout, const std::string& file) {
  std::string first_fault;
  for (const std::size_t start : layout.possible_starts) {
    try {
      return read_clf_grid_at(bytes, start, layout, file);
    } catch (const InputError& fault) {
      if (first_fault.empty()) first_fault = fault.what();
    }
  }
  throw InputError(first_fault + ". If it is whole, export it as CLF text");
}

}  // namespace

bool is_clf_binary(std::string_view bytes) {
  if (bytes.size() < clf_word_bytes) return false;
  const std::uint32_t signature = clf_word_at(bytes, 0);
  return signature == cf1_signature || signature == cf2_signature;
}

Balloon read_clf_binary(std::string_view bytes, const std::string& file) {
  const bool is_cf2 = clf_word_at(bytes, 0) == cf2_signature;
  const ClfBinaryLayout layout = is_cf2 ? read_cf2_layout(bytes, file) : read_cf1_layout(bytes, file);
  Balloon balloon = find_clf_grid(bytes, layout, file).balloon();
  balloon.assumptions.emplace_back(clf_rotation_assumption);
  return balloon;
}

}  // namespace dsfs::detail
