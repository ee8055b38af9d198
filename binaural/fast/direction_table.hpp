#pragma once

#include <tbb/collaborative_call_once.h>

#include <array>
#include <atomic>
#include <memory>
#include <span>

#include "binaural/cues/listener_model.hpp"
#include "binaural/fast/kernel.hpp"
#include "libdsfs/math/turns.hpp"
#include "libdsfs/room/cells.hpp"

namespace dsfs::detail {

/// A direction as a turned head sees it.
struct Bearing {
  float turns;           ///< The azimuth, from 0 to 1.
  float from_nadir_deg;  ///< From 0 to 180.
};

/// A row for each direction around one listener's head. Directions lie on rings 1 degree apart, 1 degree
/// apart along each and 0.5 on the horizon. Strong waves take exact rows. Weak ones off the horizon take
/// cheaper rows, which are blended from exact ones 3 degrees apart, and weak reflections take those as they
/// are. A ring is built when it is first used. Safe to use from several threads.
class DirectionTable {
 public:
  explicit DirectionTable(const Listener::Model& listener);

  [[nodiscard]] const RowFormat& format() const { return format_; }
  [[nodiscard]] PackedRows rows() const { return {format_, rows_.get(), units_}; }

  /// How arrivals become the taps of a run.
  struct View {
    double scale;    ///< Of the powers, so that all of the seat's sum to 1.
    double yaw_deg;  ///< Of the run's first pose.
  };

  /// Adds an arrival to the batch's current run.
  void add_taps(const Arrival& arrival, bool reflected, View view, Batch& batch);
  /// Adds a direct arrival likewise. Returns its factor for each band, which the caller may lower; nothing if
  /// it is inaudible.
  std::span<float> add_coloured(const Arrival& arrival, View view, Batch& batch);
  /// Adds these arrivals, and ends the run. Of very many direct ones, the weak ones off the horizon are
  /// pooled by direction.
  void add_run(std::span<const Arrival> direct, std::span<const Arrival> indirect, View view, Batch& batch);
  /// As add_run(). The same pass over the direct arrivals also gives `direct_batch` a run of them alone, with
  /// their powers times `direct_scale`.
  void add_run_and_direct_run(std::span<const Arrival> direct, std::span<const Arrival> indirect, View view,
                              Batch& batch, double direct_scale, Batch& direct_batch);
  /// Packs a run's rows of floats among the batch's own. Returns the tap that gives them back.
  Tap add_own_ring(std::span<const float> rows, Batch& batch) const;

 private:
  static constexpr int fine_rings = 181;
  static constexpr int coarse_step_deg = 3;
  static constexpr int coarse_rings = 180 / coarse_step_deg + 1;

  struct Ring {
    double elevation_deg = 0;
    bool scattered = false;
    int first_row = 0;
    int step = 0;    ///< Its rows from one yaw to the next.
    float gain = 1;  ///< Its rows are packed this much weaker, which brings its largest value to full_scale.
    std::atomic<bool> ready = false;
    tbb::collaborative_once_flag built;
  };

  /// `turns` is the azimuth, from 0 to 1. Takes the nearest row, or blends the two around it.
  void add_ring_taps(Ring& ring, float turns, Tap tap, bool two_rows, Batch& batch);
  /// Returns where the arrival's factors start in the batch's colours.
  int add_colour(const Spectrum& spectrum, Batch& batch) const;
  void add_wave(const Arrival& arrival, Bearing bearing, bool reflected, double scale, Batch& batch);
  /// The ring at this place among the fine ones that serves weak waves.
  Ring& ring_for_weak(int place);
  /// Packs rows of floats so that their largest value is full_scale. Returns by how much that weakened them.
  float pack(std::span<const float> rows, const std::function<Word*(int)>& place_of) const;
  void add_pooled(std::span<const Arrival> direct, View view, Batch& batch);
  void make_ready(Ring& ring);
  void build(Ring& ring);
  void blend(Ring& ring, Ring& below, Ring& above);
  /// `index` counts the rows in the order of their azimuths.
  [[nodiscard]] Word* row_of(const Ring& ring, int index) const;

  const Listener::Model& listener_;
  RowFormat format_;
  std::vector<float> units_;
  std::vector<BandPlace>
      places_;  ///< Of the listener's bands among the default ones; empty if they are the same.
  std::array<Ring, fine_rings> fine_;
  std::array<Ring, fine_rings> blended_;
  std::array<Ring, coarse_rings> coarse_;
  Ring room_;                           ///< An equal row for each yaw.
  std::array<Ring, cell_zones> cells_;  ///< Each row is the mean over a cell of the scattered field.
  std::shared_ptr<Word> rows_;
};

}  // namespace dsfs::detail
