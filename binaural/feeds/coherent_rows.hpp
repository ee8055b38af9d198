#pragma once

#include <deque>

#include "binaural/fast/direction_table.hpp"
#include "binaural/feeds/couplings.hpp"
#include "binaural/feeds/response_table.hpp"

namespace dsfs::detail {

/// Sums the direct sound of correlated feeds at one seat after another, in the same memory. On each band
/// grid, the loudspeakers that interfere are summed bin by bin, and the others take rows of the direction
/// table.
class CoherentRows {
 public:
  /// `couplings` has one entry for each grid of the listener's ResponseTable. Both must outlive this.
  CoherentRows(const Listener::Model& listener, std::deque<Couplings>& couplings);

  /// Gives a row of the direction table's format for each pose, with the arrivals' powers times `scale`. The
  /// caller may change the rows, which hold until the next call.
  std::span<float> sum(std::span<const Arrival> direct, double scale, double faced_deg);

 private:
  /// Sets the rows to each loudspeaker's sound on the grids where it interferes with no other.
  void set_independent(std::span<const Arrival> direct, double scale, double faced_deg);
  /// Fills `heads_` for the members on one grid.
  void list_heads(std::size_t grid, std::span<const Arrival> direct, double faced_deg);
  /// Adds the sound of those members to the rows.
  void add_interfering(std::size_t grid);
  /// Finds a direction's row of responses at each pose.
  void find_responses(Vec3 direction, double faced_deg, std::span<const Word*> by_pose);

  const Poses& poses_;
  DirectionTable& table_;
  ResponseTable& response_table_;
  std::deque<Couplings>& couplings_;
  std::vector<double> pose_offsets_deg_;

  std::vector<Interference> interferences_;  ///< One for each grid.
  Batch batch_;
  std::vector<const Word*> responses_;  ///< [loudspeaker][pose]; null until a grid needs them.
  std::vector<const Word*> heads_;      ///< [pose][member], and then what the next grid reads first.
  std::vector<float> spectra_;          ///< [pose][part of the ear spectra][bin]
  std::vector<float> rows_;
};

}  // namespace dsfs::detail
