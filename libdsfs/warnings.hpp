#pragma once

#include <algorithm>
#include <array>

#include "dsfs/error.hpp"

namespace dsfs::detail {

// clang-format off
/// Every warning: its stable code, and its meaning as docs/warnings.md gives it.
#define DSFS_WARNINGS(ROW) \
  ROW(channels_left_out, "LFE, subwoofer, imaginary or silent loudspeakers are not part of the field") \
  ROW(channels_from_zero, "The file counts channels from 0, and 1 was added to each") \
  ROW(channels_muted, "The file mutes some loudspeakers") \
  ROW(encoding_assumed, "The file is not UTF-8, and was read as Windows-1252") \
  ROW(columns_guessed, "The table does not say what its columns are") \
  ROW(column_ignored, "A column is unknown, or repeats others") \
  ROW(column_replaced, "An option replaces what the layout says for each loudspeaker") \
  ROW(rows_ignored, "A row was taken as a comment, since it starts with #, or as a spreadsheet's total") \
  ROW(key_ignored, "A key of the file is unknown or has no unit") \
  ROW(distance_assumed, "A loudspeaker without a distance got that of the others") \
  ROW(gain_unit_assumed, "Gains without a unit look like decibels, but were read as linear") \
  ROW(decoder_ignored, "The file's decoder cannot be read") \
  ROW(decoder_doubtful, "The decoder's rows do not fit the loudspeakers that they feed") \
  ROW(decoder_field, "A file's decoder and AllRAD get different fields on a horizontal layout") \
  ROW(near_field_ignored, "The decoder's near-field compensation is left out") \
  ROW(gains_ignored, "The file's decoder plays without the loudspeakers' gains") \
  ROW(not_saved, "A written layout lacks something that its format cannot hold") \
  ROW(labels_missing, "The EBU ADM renderer needs more names") \
  ROW(unit_radius, "The file has directions only") \
  ROW(units_relative, "The file's lengths are relative") \
  ROW(units_doubtful, "The lengths may not be metres, or the angles not degrees") \
  ROW(scale_applied, "The layout's scale also multiplied the corners of a plan or an audience, or the floor") \
  ROW(groups_alike, "Two groups' names differ only in their case") \
  ROW(sides_doubtful, "Loudspeakers with left-hand names do not stand on the left") \
  ROW(origin_outside, "The central seat is outside the layout") \
  ROW(origin_below, "The central seat is far below every loudspeaker") \
  ROW(stays_point_source, "A loudspeaker is too far off the horizon to be a line") \
  ROW(beta_overridden, "The settings replace the layout's own exponents") \
  ROW(seat_on_loudspeaker, "The seat is within 10 cm of a loudspeaker") \
  ROW(mode_match_failed, "The layout does not surround the centre") \
  ROW(mode_match_muted, "Mode matching all but mutes some loudspeakers") \
  ROW(mode_match_inexact, "The source model does not fit mode matching") \
  ROW(balloon_assumed, "A directivity file lacks angles or bands, or its convention is not certain") \
  ROW(column_outside, "A column passes through the floor or the ceiling") \
  ROW(walls_even, "A large room has no materials, and even walls flatter it") \
  ROW(t60_differs, "The materials give a T60 that is over 30 % from the given one") \
  ROW(room_on_side, "The model may have y up") \
  ROW(floor_flat, "A raked floor would bury a loudspeaker, and stays flat") \
  ROW(floor_raised, "The raked floor lies above the given one everywhere") \
  ROW(loudspeaker_hidden, "A wall hides a loudspeaker from the central seat") \
  ROW(room_approximate, "The room's formula was not made for these sources") \
  ROW(room_size_ignored, "The room's size has no effect on plane waves") \
  ROW(option_ignored, "An option has no effect on this result, or a new room dropped something of the old one") \
  ROW(envelopment_extrapolated, "The grades stand outside the data of their listening tests") \
  ROW(envelopment_lowered, "The new gains lower the mean envelopment by over 2 points") \
  ROW(density_unchecked, "Sparse sound lowers the envelopment, which is unchecked for music and in reverberant rooms") \
  ROW(density_unknown, "The density of the feeds cannot be measured, and they count as steady") \
  ROW(balance_changes, "The direction of the feeds' sound changes slowly, and the cues are those of its sum") \
  ROW(aim_misses, "A loudspeaker points past every listener by over 30°") \
  ROW(audience_grazed, "Most seats hear a loudspeaker through the rows in front, whose shadow is not modelled") \
  ROW(column_straight, "A column has no ears below it to be curved for, and stays straight") \
  ROW(max_spl_missing, "Only some loudspeakers have a limit, so there is no `spl_db`") \
  ROW(front_changed, "The optimiser re-aimed or moved the loudspeakers of the stage or the screen") \
  ROW(share_uncertain, "A plan keeps under half of its share at the low end of the range") \
  ROW(hangs_on_glass, "A plan finds no place but on glass or doors") \
  ROW(gains_unchanged, "The optimiser found nothing better") \
  ROW(gains_raised, "A new gain is above the input's largest") \
  ROW(order_too_high, "The layout has too few loudspeakers for this Ambisonic order, or the file lacks some of its channels") \
  ROW(seat_outside_wfs, "The seat is outside the ring of WFS, or off its plane") \
  ROW(wfs_beyond_focus, "The seat is further out than the foci") \
  ROW(wfs_aliasing, "The frequency is above the ring's aliasing frequency") \
  ROW(wfs_near_field, "The wavelength is too long for the stationary-phase result") \
  ROW(audience_empty, "The audience has no area") \
  ROW(audience_clipped, "The extent cuts the audience") \
  ROW(audience_outside_room, "Part of the audience is outside the room, and does not count") \
  ROW(audience_sliver, "A tilted plane meets only a small part of the layout") \
  ROW(audience_off_centre, "The audience lacks the central seat") \
  ROW(hrtf_coverage, "A needed direction is over 15° from any measured one") \
  ROW(hrtf_partial, "The head does not cover the sphere") \
  ROW(hrtf_mirrored, "The far ear is the louder one") \
  ROW(hrtf_no_time_difference, "The ears have no delay between them") \
  ROW(hrtf_distances, "Measurements at other distances were left out") \
  ROW(hrtf_repeated_directions, "Measurements that repeat a direction were left out") \
  ROW(hrtf_no_direction, "Measurements without a direction were left out") \
  ROW(hrtf_silent_directions, "Measurements that are all zeros were left out") \
  ROW(hrtf_libmysofa, "Players that use libmysofa refuse the file, or load it wrongly") \
  ROW(hrtf_wrapped, "The head's responses were rotated") \
  ROW(hrtf_shortened, "The head's responses were cut") \
  ROW(responses_short, "The room responses end too early for T60 or for the reference") \
  ROW(response_direction, "A measured direction is over 5° from its loudspeaker's") \
  ROW(response_levels, "The responses were not measured at equal gains, as the prediction assumes") \
  ROW(response_ears_swapped, "The louder or earlier ear of a response faces away from its loudspeaker") \
  ROW(responses_normalised, "The responses' peaks are all equal, so their levels are lost") \
  ROW(response_doubtful, "A loudspeaker's file does not decay as a response does") \
  ROW(response_seat, "The SOFA file holds several seats, of which one was taken") \
  ROW(response_front, "The SOFA file's front may be another axis") \
  ROW(responses_skipped, "Other files in the folder of responses cannot be used") \
  ROW(audio_cut_off, "The audio ends before its header says") \
  ROW(audio_lossy, "A lossy codec can raise IC") \
  ROW(audio_dc_offset, "A DC offset biases the level and the low bands") \
  ROW(audio_mostly_silent, "There is too little sound between long silences") \
  ROW(recording_short, "The audio is too short for a reliable IC") \
  ROW(signal_shorter, "The signal ends before the length that was asked for") \
  ROW(clicks_smeared, "All-pass filters turn each clap or drop of a mono file into many") \
  ROW(channels_identical, "A recording is dual mono") \
  ROW(short_time_ic_differs, "A recording's IC from moment to moment is far above that of the whole") \
  ROW(bands_dropped, "Some bands hold no signal, and stay out of the means") \
  ROW(feed_silent, "A loudspeaker gets no signal") \
  ROW(feed_order, "The feeds do not go by their channel numbers, or their order does not fit the layout") \
  ROW(feeds_maybe_ambisonic, "A plain file that is played as feeds has as many channels as Ambisonics has") \
  ROW(feed_channels_unused, "The playback leaves some of the file's channels out") \
  ROW(normalization_doubtful, "An Ambisonic file does not seem to have the normalisation that was assumed or given") \
  ROW(feed_gains_applied, "The layout's gains were applied to the feeds") \
  ROW(feed_gains_included, "The feeds hold their gains already") \
  ROW(level_lowered, "The output would have clipped") \
  ROW(level_very_low, "The output is almost silent") \
  ROW(written_as_rf64, "The output is over WAV's 4 GiB") \
  ROW(ild_range_short, "The layout lacks seats from under half the JND to twice it")
// clang-format on

#define DSFS_ENUMERATOR(code, meaning) code,
enum class WarningCode { DSFS_WARNINGS(DSFS_ENUMERATOR) };
#undef DSFS_ENUMERATOR

struct WarningKind {
  const char* code;
  const char* meaning;
};

#define DSFS_KIND(code, meaning) WarningKind{#code, meaning},
inline constexpr std::array warning_kinds{DSFS_WARNINGS(DSFS_KIND)};
#undef DSFS_KIND

inline std::string code_of(WarningCode code) { return warning_kinds.at(static_cast<std::size_t>(code)).code; }

inline bool has_warning(const Warnings& warnings, WarningCode code) {
  return std::any_of(warnings.begin(), warnings.end(),
                     [&](const Warning& one) { return one.code == code_of(code); });
}

inline void remove_warnings(Warnings& warnings, WarningCode code) {
  std::erase_if(warnings, [&](const Warning& one) { return one.code == code_of(code); });
}

/// Adds those of `more` that `warnings` does not hold yet.
inline void merge_warnings(Warnings& warnings, const Warnings& more) {
  for (const Warning& warning : more) {
    const auto same = [&](const Warning& other) { return other.message == warning.message; };
    if (std::none_of(warnings.begin(), warnings.end(), same)) warnings.push_back(warning);
  }
}

}  // namespace dsfs::detail
