#pragma once

#include <bitset>

#include "binaural/cues/grades.hpp"

// Whether the listening tests behind the grades cover some seats.
namespace dsfs::detail {

/// What a seat's grades rest on in the direction faced. Without a room, both are the same.
struct FacedInputs {
  GradeInputs whole;
  GradeInputs direct;
};

/// Without a room, `direct` is null.
FacedInputs faced_inputs(const Poses& poses, const Heard& whole, const Heard* direct, double brightness);

/// Where one kind of sound lies beyond the listening tests.
struct BeyondTests {
  std::bitset<bounded_input_count> inputs;  ///< In the order of bounded_inputs().
  double ild_share = 0;                     ///< The share of the seats at which the ILD does.
};

struct Extrapolation {
  BeyondTests whole;
  BeyondTests direct;

  /// Adds what was found in a block that holds this share of the audience.
  void add_block(const Extrapolation& block, double audience_share);
};

/// An input counts if it lies beyond the tests at more than a third of the seats, since some seats next to a
/// loudspeaker always do. There must be at least one seat.
Extrapolation find_extrapolation(std::span<const FacedInputs> seats);

enum class WarningAbout { seat, audience };

/// Gives up to two warnings. They also say if the listener's bands are fewer than the tests had. Those about
/// an audience say at how much of it the ILD is too large.
Warnings extrapolation_warnings(const Extrapolation& found, const std::vector<Band>& bands,
                                WarningAbout about);

}  // namespace dsfs::detail
