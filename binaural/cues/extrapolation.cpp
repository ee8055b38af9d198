#include "binaural/cues/extrapolation.hpp"

#include <fmt/format.h>

#include <algorithm>

#include "libdsfs/io/text.hpp"
#include "libdsfs/warnings.hpp"

namespace dsfs::detail {
namespace {

struct InputLimit {
  double margin;       ///< How far the input may pass the tests' largest, in its own unit.
  const char* reason;  ///< What it means if the input goes further.
};

/// In the order of bounded_inputs().
constexpr std::array<InputLimit, bounded_input_count> input_limits{
    {{.margin = 1.0, .reason = "the ILD is larger than in any test"},
     {.margin = 0.1, .reason = "the sound lies more on one axis than in any test"},
     {.margin = 0.1, .reason = "the sound comes from fewer directions than in any test"},
     {.margin = 0.2, .reason = "much of the sound comes from below, which no test had"},
     {.margin = 0.5, .reason = "the room gives most of the power, and no test varied the room"}}};

/// One seat in this many may lie beyond the tests without a warning.
constexpr int seats_per_outlier = 3;

/// The place of the ILD among the inputs.
constexpr std::size_t ild_input = 0;

BeyondTests beyond_the_tests(std::span<const FacedInputs> seats, GradeInputs FacedInputs::*sound) {
  BeyondTests beyond;
  for (std::size_t i = 0; i < input_limits.size(); ++i) {
    const double limit = fitted_grades().largest[i] + input_limits[i].margin;
    const auto outliers = std::count_if(seats.begin(), seats.end(), [&](const FacedInputs& seat) {
      return bounded_inputs(seat.*sound)[i] > limit;
    });
    beyond.inputs[i] = seats_per_outlier * outliers > std::ssize(seats);
    if (i == ild_input) beyond.ild_share = static_cast<double>(outliers) / static_cast<double>(seats.size());
  }
  return beyond;
}

/// Lists the reasons, with the room's first. It is empty if the tests cover everything.
std::string extrapolation_reasons(const BeyondTests& beyond, const std::vector<Band>& bands,
                                  WarningAbout about) {
  std::vector<std::string> reasons;
  for (std::size_t i = 0; i < input_limits.size(); ++i) {
    if (!beyond.inputs[i]) continue;
    reasons.emplace_back(input_limits[i].reason);
    if (i == ild_input && about == WarningAbout::audience) {
      const double percent = std::max(100 * beyond.ild_share, 1.0);
      reasons.back() += fmt::format(" at about {:.0f} % of the audience", percent);
    }
  }
  std::reverse(reasons.begin(), reasons.end());
  const bool lacks_low_bands = bands.front().centre_hz > tests_low_pass_hz / 3;
  const bool lacks_middle_bands = bands.back().centre_hz < tests_low_pass_hz / 2;
  if (lacks_low_bands || lacks_middle_bands) reasons.emplace_back("the bands are fewer than in any test");
  return join(reasons, "; ");
}

}  // namespace

FacedInputs faced_inputs(const Poses& poses, const Heard& whole, const Heard* direct, double brightness) {
  const auto inputs_of = [&](const Heard& heard) {
    return grade_inputs(poses.judged().front(), heard.poses, heard.spread, brightness);
  };
  return {.whole = inputs_of(whole), .direct = inputs_of(direct != nullptr ? *direct : whole)};
}

void Extrapolation::add_block(const Extrapolation& block, double audience_share) {
  whole.inputs |= block.whole.inputs;
  whole.ild_share += audience_share * block.whole.ild_share;
  direct.inputs |= block.direct.inputs;
  direct.ild_share += audience_share * block.direct.ild_share;
}

Extrapolation find_extrapolation(std::span<const FacedInputs> seats) {
  return {.whole = beyond_the_tests(seats, &FacedInputs::whole),
          .direct = beyond_the_tests(seats, &FacedInputs::direct)};
}

Warnings extrapolation_warnings(const Extrapolation& found, const std::vector<Band>& bands,
                                WarningAbout about) {
  const std::string of_whole = extrapolation_reasons(found.whole, bands, about);
  const std::string of_direct = extrapolation_reasons(found.direct, bands, about);
  const bool are_same = found.whole.inputs == found.direct.inputs;
  Warnings warnings;
  const auto warn = [&](const std::string& message) {
    warnings.push_back({code_of(WarningCode::envelopment_extrapolated), message});
  };
  if (!of_whole.empty() && !are_same) {
    warn(fmt::format(
        "envelopment and engulfment with the room's sound are extrapolated, so their error is not known: {}. "
        "The verdict does not use them, but the envelopment of the direct sound",
        of_whole));
  }
  if (!of_direct.empty()) {
    warn(fmt::format(
        "{} error is not known: {}. Take the enveloped share as a guide, and check it by ear",
        are_same ? "the grades are extrapolated, so their" : "the direct envelopment is extrapolated, so its",
        of_direct));
  }
  return warnings;
}

}  // namespace dsfs::detail
