// The table of per-seat quantities. A new row appears in probe, map.csv, the figures, the report, Python and
// the designer.
#include "apps/study/core/quantities.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <array>
#include <cmath>

#include "apps/study/core/describe.hpp"
#include "apps/study/plot/colour.hpp"
#include "binaural/cues/grades.hpp"
#include "binaural/map/areas.hpp"

#define DSFS_OF_POINT(field) [](const MapPoint& point) -> double { return point.field; }
#define DSFS_OF_SEAT(field) [](const Seat& seat) -> double { return seat.field; }

namespace dsfs {

using namespace app;

namespace {

using Contours = QuantityRow::Contours;

std::vector<std::array<double, 3>> even_colours() {
  std::vector<std::array<double, 3>> colours;
  for (int i = 0; i <= 32; ++i) {
    const Colour colour = colour_scale(i / 32.0);
    colours.push_back({colour.red, colour.green, colour.blue});
  }
  return colours;
}

std::vector<std::array<double, 3>> flag_colours(Colour set) {
  return {{both_colour.red, both_colour.green, both_colour.blue}, {set.red, set.green, set.blue}};
}

template <int Decimals>
std::string fixed_cell(double value) {
  return fmt::format("{:.{}f}", value, Decimals);
}

Contours grade_contours(const ListenerSettings& /*listener*/) { return {"50 and 75", {50, 75}}; }

std::vector<QuantityRow> make_rows() {
  return {
      {{"level_db", "level", "level", "dB", -6, 6, 2, even_colours(), DSFS_OF_POINT(level_db)},
       DSFS_OF_SEAT(field.level_db),
       [](double value) { return format_number(value, 4); },
       "Level",
       "level re the centre (dB)",
       false,
       [](const ListenerSettings&) {
         return Contours{"±1 dB", {-level_tolerance_db, level_tolerance_db}};
       },
       [](const Map& map) {
         const MapSummary& summary = map.summary;
         if (summary.level_radius_m == 0)
           return std::string("The level, counted from that at the central seat.");
         return fmt::format("The level is within ±1 dB of the centre's up to {:.2f} m from it.",
                            summary.level_radius_m);
       },
       7},
      {{"diffuseness", "diffuseness", "ψ", "", 0, 1, 3, even_colours(), DSFS_OF_POINT(diffuseness)},
       DSFS_OF_SEAT(field.diffuseness),
       fixed_cell<5>,
       "Diffuseness",
       "diffuseness ψ",
       false,
       [](const ListenerSettings&) {
         return Contours{"ψ = 0.9", {diffuse_threshold}};
       },
       [](const Map& map) {
         const MapSummary& summary = map.summary;
         return "The arrows show where the energy flows. At ψ = 1 it flows nowhere. " +
                (summary.diffuse_area_m2 == 0
                     ? "No seat of the audience reaches 0.9."
                     : fmt::format("ψ is at least 0.9 over {}.", describe_area(summary.diffuse_area_m2)));
       },
       6},
      {{"ic", "ic", "IC", "", 0, 1, 3, even_colours(), DSFS_OF_POINT(ic)},
       DSFS_OF_SEAT(ic),
       fixed_cell<5>,
       "Interaural coherence",
       "IC",
       true,
       [](const ListenerSettings& jnd) {
         return Contours{fmt::format("JND: IC = {:g}", jnd.ic_jnd), {jnd.ic_jnd}};
       },
       [](const Map&) {
         return std::string(
             "How alike the two ears' signals are. Above its JND, the sound narrows towards a source.");
       },
       5},
      {{"ild_db", "ild", "ILD", "dB", 0, 6, 2, even_colours(), DSFS_OF_POINT(ild_db)},
       DSFS_OF_SEAT(ild_db),
       fixed_cell<5>,
       "Interaural level difference",
       "|ILD| (dB)",
       true,
       [](const ListenerSettings& jnd) {
         return Contours{fmt::format("JND: {:g} dB", jnd.ild_jnd_db), {jnd.ild_jnd_db}};
       },
       [](const Map&) {
         return std::string("How much louder one ear is. Above its JND, the sound leans to one side.");
       },
       4,
       nullptr,
       false,
       true},
      {{"sweet", "sweet", "sweet", "", 0, 1, 0, flag_colours(sweet_colour), DSFS_OF_POINT(sweet)},
       DSFS_OF_SEAT(sweet),
       fixed_cell<0>,
       "Sweet area",
       "",
       true,
       nullptr,
       [](const Map&) {
         return std::string(
             "At a sweet seat, both cues stay below their just-noticeable differences (JND). It is enveloped "
             "if the direct sound surrounds it too. Elsewhere, the colour tells which cue fails.");
       },
       0},
      {{"envelopment", "envelopment", "envelopment", "", 0, 100, 0, even_colours(),
        DSFS_OF_POINT(envelopment)},
       DSFS_OF_SEAT(envelopment),
       fixed_cell<2>,
       "Predicted envelopment",
       "grade",
       true,
       grade_contours,
       [](const Map& map) {
         return fmt::format(
             "The sense of being surrounded, where listeners gave 100 to a ring of 24. The mean grade is "
             "{:.0f}{}.",
             map.summary.mean_envelopment, describe_grade_error(map));
       },
       2,
       &MapSummary::mean_envelopment},
      {{"engulfment", "engulfment", "engulfment", "", 0, 100, 0, even_colours(), DSFS_OF_POINT(engulfment)},
       DSFS_OF_SEAT(engulfment),
       fixed_cell<2>,
       "Predicted engulfment",
       "grade",
       true,
       grade_contours,
       [](const Map& map) {
         return fmt::format(
             "The sense of being covered from above, where listeners gave about 35 to a ring and 73 to a "
             "dome. The mean grade is {:.0f}. "
             "It rests on one small listening test, so its error for a new layout is not known.",
             map.summary.mean_engulfment);
       },
       3,
       &MapSummary::mean_engulfment},
      {{"direct_envelopment", "direct_envelopment", "direct envelopment", "", 0, 100, 0, even_colours(),
        DSFS_OF_POINT(direct_envelopment)},
       DSFS_OF_SEAT(direct_envelopment),
       fixed_cell<2>,
       "Envelopment of the direct sound",
       "grade",
       true,
       [](const ListenerSettings& listener) {
         const double least = Verdict(listener).least_envelopment();
         return Contours{fmt::format("enough: {:g}", least), {least}};
       },
       [](const Map& map) {
         return fmt::format(
             "What the loudspeakers achieve without the room's help. The mean grade is {:.0f}{}.",
             map.summary.mean_direct_envelopment, describe_grade_error(map));
       },
       1,
       &MapSummary::mean_direct_envelopment,
       true},
      {{"direct_share", "direct_share", "direct share", "", 0, 1, 2, even_colours(),
        DSFS_OF_POINT(direct_share)},
       DSFS_OF_SEAT(direct_share),
       fixed_cell<5>,
       "Share of the direct sound",
       "direct over whole power",
       false,
       [](const ListenerSettings&) {
         return Contours{"half", {0.5}};
       },
       [](const Map& map) {
         return fmt::format(
             "On average, {} of the power comes straight from the loudspeakers, and the rest through the "
             "room.",
             describe_share(map.summary.mean_direct_share));
       },
       8,
       &MapSummary::mean_direct_share,
       true},
      {{"enveloped", "enveloped", "enveloped", "", 0, 1, 0, flag_colours(enveloped_colour),
        DSFS_OF_POINT(enveloped)},
       DSFS_OF_SEAT(enveloped),
       fixed_cell<0>}};
}

constexpr double spl_contour_step_db = 3;

std::string spl_caption(const Map& map) {
  const char* const meaning = "The continuous level when the first loudspeaker reaches its limit.";
  if (!map.summary.spl) return meaning;
  return fmt::format("{} That is channel {}, and the audience then has {}.", meaning,
                     map.summary.spl->limiting_channel, describe_spl(*map.summary.spl));
}

/// Only scenes whose loudspeakers have limits have this row.
const QuantityRow& spl_row() {
  static const QuantityRow row{
      {"spl_db", "spl", "SPL", "dB", 80, 120, 1, even_colours(), DSFS_OF_POINT(spl_db)},
      [](const Seat& seat) { return seat.spl_db.value(); },
      fixed_cell<3>,
      "Highest continuous level",
      "SPL (dB)",
      false,
      [](const ListenerSettings&) { return Contours{}; },
      spl_caption,
      9};
  return row;
}

/// The colours lie around the audience's mean as those of the level do around the centre's, and reach down to
/// the quietest seat unless that is in a null.
Range spl_colours_db(const Map& map) {
  constexpr double around_mean_db = 6;
  constexpr double most_below_mean_db = 24;
  // Without an audience, the central seat stands in.
  const double central_db = map.points.front().spl_db - map.points.front().level_db;
  const SplSummary spl = map.summary.spl.value_or(SplSummary{.mean_db = central_db, .lowest_db = central_db});
  const double below_mean_db = std::clamp(spl.mean_db - spl.lowest_db, around_mean_db, most_below_mean_db);
  return {.low = std::floor(spl.mean_db - below_mean_db), .high = std::ceil(spl.mean_db + around_mean_db)};
}

QuantityRow spl_row_for(const Map& map) {
  const Range colours_db = spl_colours_db(map);
  Contours contours{.label = fmt::format("multiples of {:g} dB", spl_contour_step_db)};
  const auto first = static_cast<int>(std::ceil(colours_db.low / spl_contour_step_db));
  for (int step = first; step * spl_contour_step_db <= colours_db.high; ++step)
    contours.levels.push_back(step * spl_contour_step_db);
  QuantityRow row = spl_row();
  row.low = colours_db.low;
  row.high = colours_db.high;
  row.contours = [contours](const ListenerSettings&) { return contours; };
  return row;
}

const QuantityRow& row_named(const std::string& name, const std::vector<QuantityRow>& rows) {
  const auto found = std::ranges::find(rows, name, &QuantityRow::name);
  if (found == rows.end()) throw Error("there is no quantity " + name);
  return *found;
}

}  // namespace

double QuantityRow::high_for(const ListenerSettings& listener) const {
  return widens_for_contour ? std::max(high, 2 * contours(listener).levels.back()) : high;
}

std::string app::describe_spl(const SplSummary& spl) {
  return fmt::format("{:.1f} dB on average and {:.1f} dB at the quietest seat", spl.mean_db, spl.lowest_db);
}

std::string app::describe_grade_error(const Map& map) {
  const std::optional<double> error = envelopment_error(map.warnings);
  return error ? fmt::format(", predicted within about ±{:.0f}", *error) : "";
}

const std::vector<QuantityRow>& app::quantity_rows() {
  static const std::vector<QuantityRow> rows = make_rows();
  return rows;
}

std::vector<QuantityRow> app::quantity_rows_of(const Seat& seat) {
  std::vector<QuantityRow> rows = quantity_rows();
  if (seat.spl_db) rows.push_back(spl_row());
  return rows;
}

std::vector<QuantityRow> app::quantity_rows_of(const Map& map) {
  std::vector<QuantityRow> rows = quantity_rows();
  if (!map.points.empty() && !std::isnan(map.points.front().spl_db)) rows.push_back(spl_row_for(map));
  return rows;
}

const QuantityRow& app::quantity_named(const std::string& name) {
  return name == spl_row().name ? spl_row() : row_named(name, quantity_rows());
}

QuantityRow app::quantity_named(const std::string& name, const Map& map) {
  return row_named(name, quantity_rows_of(map));
}

std::vector<Quantity> quantities_of(const Map& map) {
  const std::vector<QuantityRow> rows = quantity_rows_of(map);
  return {rows.begin(), rows.end()};
}

const std::vector<Quantity>& quantities() {
  static const std::vector<Quantity> all(quantity_rows().begin(), quantity_rows().end());
  return all;
}

}  // namespace dsfs
