#include "libdsfs/balloon/level_grid.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <numeric>

#include "libdsfs/balloon/readers.hpp"
#include "libdsfs/io/numbers.hpp"

namespace dsfs::detail {
namespace {

/// Whether two arcs of a band can be expected to agree behind the loudspeaker. Two planes, which give four
/// arcs, are measured apart, and levels far below that on the axis are mostly noise.
bool is_comparable_behind(const GridBand& band, const GridArc& arc, const GridArc& other) {
  constexpr std::size_t arcs_of_two_planes = 4;
  constexpr double noise_below_axis_db = 30;
  return band.arcs.size() > arcs_of_two_planes &&
         std::max(arc.back(), other.back()) > arc.front() - noise_below_axis_db;
}

/// Neither format has a band below the range of hearing. A smaller number is what remains of "2,000", "2 000"
/// or "2 kHz", and taking it for hertz would give the pattern of one band to all others.
double read_band_hz(std::string_view word, const std::string& where) {
  constexpr double lowest_hz = 20;
  constexpr double highest_hz = 1e5;
  const std::string what = where + ", the band's frequency";
  const double hz = read_number(word, what, {.low = 0, .high = highest_hz});
  if (hz < lowest_hz)
    throw InputError(
        fmt::format("{}: it reads as {:g} Hz, which is below {:g} Hz; write it in hertz and without a "
                    "thousands separator",
                    what, hz, lowest_hz));
  return hz;
}

/// Returns the levels in one direction, over the bands.
Response response_in_grid(const LevelGrid& grid, int row, std::size_t angle) {
  Response response;
  for (const GridBand& band : grid.bands) {
    response.hz.push_back(band.hz);
    response.level_db.push_back(band.arcs[row][angle]);
  }
  return response;
}

}  // namespace

double read_level_db(std::string_view word, const std::string& where) {
  // A file has many thousand levels, so the message is only built for one that is wrong.
  const std::optional<double> level_db = parse_number(word);
  if (level_db && std::abs(*level_db) <= largest_balloon_level_db) return *level_db;
  return read_number(word, where + ", a level in dB",
                     {.low = -largest_balloon_level_db, .high = largest_balloon_level_db});
}

void require_arcs_to_meet(const GridBand& band, double tolerance_db) {
  constexpr double leniency_behind = 3;
  const auto disagreement = [&](std::string_view pole, double difference_db) {
    return fmt::format("{}: the rotations at {:g} Hz must agree {}, but differ by {:.1f} dB", band.where,
                       band.hz, pole, difference_db);
  };
  for (const GridArc& arc : band.arcs) {
    const GridArc& first = band.arcs.front();
    const double on_axis_db = std::abs(arc.front() - first.front());
    if (on_axis_db > tolerance_db) throw InputError(disagreement("on the axis", on_axis_db));
    const double behind_db = std::abs(arc.back() - first.back());
    if (behind_db > leniency_behind * tolerance_db && is_comparable_behind(band, arc, first))
      throw InputError(disagreement("behind the loudspeaker", behind_db));
  }
}

void LevelGrid::begin_band(std::string_view frequency, const std::string& where) {
  const double hz = read_band_hz(frequency, where);
  if (!bands.empty() && hz <= bands.back().hz) throw InputError(where + ": the bands' frequencies must rise");
  if (bands.size() == limits::balloon_bands)
    throw InputError(fmt::format("{}: over the limit of {} bands", where, limits::balloon_bands));
  bands.push_back({.hz = hz, .where = where});
}

void LevelGrid::add_arc(std::span<const std::string> levels_db, GridResolution resolution,
                        const std::string& where) {
  if (std::ssize(levels_db) != resolution.angles())
    throw InputError(fmt::format("{}: this row has {} values, and needs {}", where, levels_db.size(),
                                 resolution.angles()));
  // This only bounds the memory. It is require_whole() that knows how many rows there must be.
  std::vector<GridArc>& arcs = bands.back().arcs;
  if (std::ssize(arcs) > five_degree_grid.rotations())
    throw InputError(where + ": this band has too many rows");
  GridArc arc;
  arc.reserve(levels_db.size());
  for (const std::string& word : levels_db) arc.push_back(read_level_db(word, where));
  arcs.push_back(std::move(arc));
}

void LevelGrid::require_whole(int rows, const std::string& file) const {
  constexpr double pole_tolerance_db = 1;
  if (bands.empty()) throw InputError(file + ": it has no band with a balloon");
  for (const GridBand& band : bands) {
    if (std::ssize(band.arcs) != rows)
      throw InputError(
          fmt::format("{}: the band at {:g} Hz has {} rows, and needs {}; the file may be cut short",
                      band.where, band.hz, band.arcs.size(), rows));
    require_arcs_to_meet(band, pole_tolerance_db);
  }
}

std::vector<Spectrum> LevelGrid::arc_spectra(int row) const {
  const Response on_axis = response_in_grid(*this, row, 0);
  std::vector<Spectrum> spectra;
  for (std::size_t angle = 0; angle < bands.front().arcs[row].size(); ++angle)
    spectra.push_back(relative_levels(response_in_grid(*this, row, angle), on_axis));
  return spectra;
}

Balloon LevelGrid::balloon(std::span<const int> row_of_rotation) const {
  std::vector<Spectrum> spectra;
  for (const int row : row_of_rotation) {
    const std::vector<Spectrum> arc = arc_spectra(row);
    spectra.insert(spectra.end(), arc.begin(), arc.end());
  }
  const auto rotations = static_cast<int>(row_of_rotation.size());
  const auto angles = static_cast<int>(bands.front().arcs.front().size());
  Balloon result(rotations, angles, std::move(spectra));
  result.note_range(range_hz());
  return result;
}

Balloon LevelGrid::balloon() const {
  std::vector<int> rows(bands.front().arcs.size());
  std::iota(rows.begin(), rows.end(), 0);
  return balloon(rows);
}

}  // namespace dsfs::detail
