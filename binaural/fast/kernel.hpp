#pragma once

#include <cstdint>
#include <span>
#include <string>
#include <vector>

#include "binaural/cues/poses.hpp"
#include "binaural/fast/row_format.hpp"

namespace dsfs::detail {

/// The seats that the kernel takes at a time. Neighbours share most of their rows, which then stay in the
/// cache.
inline constexpr int batch_side = 8;
inline constexpr int batch_seats = batch_side * batch_side;

/// A weighted row on a ring of rows, which are in the order of their azimuths.
struct Tap {
  int first_row;  ///< Of the ring.
  int index;      ///< The row on it at the first yaw.
  int step;       ///< Each further yaw goes back this many rows: a twelfth of the ring.
  float weight;
  int colour = 0;       ///< Where its factor for each band starts in the batch's colours, if that has any.
  bool is_own = false;  ///< The ring is among the batch's own rows.

  [[nodiscard]] int row_at(int yaw) const {
    return first_row + index - yaw * step + (index < yaw * step ? yaw_count * step : 0);
  }
};

/// Runs of poses 30 degrees apart, each given by its taps at the first yaw.
struct Batch {
  int run_length = yaw_count;
  bool open_ends = false;  ///< The first and the last pose of a run need no IC.
  std::vector<Tap> taps;   ///< One run's after the other's.
  std::vector<int> run_ends;
  std::vector<float> colours;
  std::vector<Word> own_rows;
  std::vector<PoseCues> cues;  ///< [run][pose]

  void end_run() { run_ends.push_back(static_cast<int>(taps.size())); }
  /// Keeps the memory, and its own rows.
  void clear();
};

/// What the taps refer to.
struct PackedRows {
  const RowFormat& format;
  const Word* words;
  std::span<const float> units;  ///< For each band, what a packed 1 stands for in a tap of unit weight.
};

// These take the best instructions that the processor has.

/// Fills batch.cues.
void evaluate_batch(const PackedRows& rows, Batch& batch);

/// Sets `sums` to a row of floats for each pose of each run.
void sum_runs(const PackedRows& rows, const Batch& batch, std::vector<float>& sums);

PoseCues cues_of_sums(const RowFormat& format, const float* sums);

/// The SIMD targets that both the build and the processor have, best first.
std::vector<std::string> simd_targets();
/// For tests and benchmarks. An empty name restores the best one.
void use_simd_target(const std::string& name);

}  // namespace dsfs::detail
