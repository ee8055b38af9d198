#include "libdsfs/balloon/clf_rating.hpp"

#include <fmt/format.h>

#include "libdsfs/io/numbers.hpp"
#include "libdsfs/io/table.hpp"
#include "libdsfs/io/text.hpp"
#include "libdsfs/math/vector.hpp"

// Each fault is an InputError here, whose message ends the sentence "It gives no limit, since …".
namespace dsfs::detail {
namespace {

std::vector<std::string> words_after(const ClfTags& tags, const std::string& tag) {
  const auto found = tags.find(tag);
  return found == tags.end() ? std::vector<std::string>{} : found->second;
}

/// Returns the places of the bands from 250 Hz to 8 kHz. It allows for rounded frequencies.
std::vector<std::size_t> rated_bands(const LevelGrid& grid) {
  constexpr double rounding = 1.05;
  std::vector<std::size_t> places;
  for (std::size_t b = 0; b < grid.bands.size(); ++b) {
    const double hz = grid.bands[b].hz;
    if (hz * rounding >= octave_centres_hz.front() && hz <= rounding * octave_centres_hz.back())
      places.push_back(b);
  }
  if (places.empty()) throw InputError("it has no band from 250 Hz to 8 kHz");
  return places;
}

/// `row` has the words after the tag.
double value_in_band(const std::vector<std::string>& row, const std::string& tag, const LevelGrid& grid,
                     std::size_t band) {
  if (row.size() != grid.bands.size())
    throw InputError(fmt::format("{} has {} values for {} bands", tag, row.size(), grid.bands.size()));
  const std::optional<double> value = parse_number(row[band]);
  if (!value || *value <= 0)
    throw InputError(fmt::format("{} is {} at {:g} Hz", tag, quote(row[band]), grid.bands[band].hz));
  return *value;
}

/// Returns the number after <power> or <voltage>.
double read_largest_input(const std::vector<std::string>& rating) {
  const std::string word = rating.size() > 1 ? rating[1] : "";
  const std::optional<NumberCell> input = parse_quantity(word);
  if (!input || !input->unit.empty() || input->value <= 0)
    throw InputError(fmt::format("the rating {} in <TOTMAXINPUT> is no positive number", quote(word)));
  if (input->mark_could_group_thousands)
    throw InputError(
        fmt::format("the rating {} in <TOTMAXINPUT> may have a thousands separator", quote(word)));
  return input->value;
}

double rated_level_db(const ClfTags& tags, const std::vector<std::string>& rating, const LevelGrid& grid) {
  if (const auto type = words_after(tags, "<type>"); !type.empty() && type.front() == "<powered>")
    throw InputError("a powered loudspeaker's input is not rated in watts");
  const double input = read_largest_input(rating);
  const std::vector<std::string> sensitivities_db = words_after(tags, "<sensitivity>");
  std::vector<std::string> impedances_ohm = words_after(tags, "<impedance>");
  if (impedances_ohm.size() == 1)
    impedances_ohm.resize(grid.bands.size(), std::string(impedances_ohm.front()));

  const std::vector<std::size_t> bands = rated_bands(grid);
  double sum = 0;
  for (const std::size_t band : bands) {
    const double input_w = rating.front() == "<power>"
                               ? input
                               : square(input) / value_in_band(impedances_ohm, "<IMPEDANCE>", grid, band);
    sum += input_w * square(db_to_amplitude(value_in_band(sensitivities_db, "<SENSITIVITY>", grid, band)));
  }
  const double level_db = power_to_db(sum / static_cast<double>(bands.size()));
  require_within(level_db, "its level in dB", limits::max_spl_db);
  return level_db;
}

}  // namespace

void add_clf_rating(const ClfTags& tags, const LevelGrid& grid, Balloon& balloon) try {
  const std::vector<std::string> rating = words_after(tags, "<totmaxinput>");
  // Converters that know no rating write 0.
  if (rating.empty() || rating.front() == "<nodata>" || parse_number(rating.front()) == 0) return;
  if (rating.front() != "<power>" && rating.front() != "<voltage>")
    throw InputError("<TOTMAXINPUT> starts with neither <power> nor <voltage>");
  balloon.max_spl_db = rated_level_db(tags, rating, grid);
  if (rating.front() == "<voltage>")
    balloon.assumptions.emplace_back(
        "its sensitivity is for 1 W, and its largest input in watts is the rated voltage squared over the "
        "impedance");
} catch (const InputError& fault) {
  balloon.assumptions.push_back(fmt::format("it gives no limit for spl_db, since {}", fault.what()));
}

}  // namespace dsfs::detail
