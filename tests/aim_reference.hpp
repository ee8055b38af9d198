#pragma once

#include <optional>
#include <string>
#include <vector>

#include "tests/support.hpp"

// Misses and coverages by their definitions in docs/model.md, on a dense grid of ears. It shares no code with
// binaural/map/sightlines or binaural/map/seating, so that it can judge them and the searches.
namespace dsfs::test {

/// A loudspeaker that sees no ears has none of these values.
struct ReferenceAim {
  std::optional<double> miss_deg;
  std::optional<double> coverage;
  std::optional<double> coverage_across;  ///< What it would have from there if aimed across the audience.
};

/// Returns one for each loudspeaker of a venue file. Ideal lines and plane waves must be omnidirectional.
std::vector<ReferenceAim> reference_aims(const std::string& venue_file);

/// Expects a result's `loudspeakers` to have the venue's misses within 1 degree, and its coverages within
/// 0.03.
void expect_aims(const std::string& venue_file, const Json& loudspeakers);

/// Expects the same, and that each sounding loudspeaker which is new or changed keeps the guards, or is no
/// worse than it was. Without a venue from before, all are new.
void expect_aims_and_guards(const std::string& venue_file_after, const Json& loudspeakers_after,
                            const std::optional<std::string>& venue_file_before = std::nullopt);

}  // namespace dsfs::test
