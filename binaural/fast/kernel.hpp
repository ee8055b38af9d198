#pragma once

#include <cstdint>
#include <string>
#include <vector>

#include "binaural/cues/listener_model.hpp"
#include "binaural/fast/row_format.hpp"

namespace dsfs::detail {

/// The seats that the kernel takes at a time. Neighbours share most of their rows, which then stay in the
/// cache.
inline constexpr int batch_seats = 64;

/// A weighted row. Rows come in blocks of 12 that are 30 degrees apart, so a turn of the head stays in the
/// block.
struct Tap {
  int first_row;  ///< Of the block.
  int slot;       ///< The row within it at the first yaw; each further yaw takes the one before.
  float weight;

  [[nodiscard]] int row_at(int yaw) const { return first_row + slot - yaw + (slot < yaw ? yaw_count : 0); }
};

struct PoseCues {
  float ic = 0;
  float ild_db = 0;
  float ild_mean_square = 0;  ///< Over the bands, in dB^2.
};

struct Batch {
  std::vector<Tap> taps;  ///< One seat's after the other's.
  std::vector<int> seat_ends;
  std::array<std::array<PoseCues, yaw_count>, batch_seats> cues;

  void end_seat() { seat_ends.push_back(static_cast<int>(taps.size())); }
};

/// Fills batch.cues for all yaws, with the best instructions that the processor has.
void evaluate_batch(const RowFormat& format, const Word* rows, Batch& batch);

/// The SIMD targets that both the build and the processor have, best first.
std::vector<std::string> simd_targets();
/// For tests and benchmarks. An empty name restores the best one.
void use_simd_target(const std::string& name);

}  // namespace dsfs::detail
