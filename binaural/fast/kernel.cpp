#include "binaural/fast/kernel.hpp"

#include <algorithm>
#include <utility>

#include "libdsfs/system/compiler.hpp"

#undef HWY_TARGET_INCLUDE
#define HWY_TARGET_INCLUDE "binaural/fast/kernel.cpp"
#include <hwy/aligned_allocator.h>
#include <hwy/foreach_target.h>  // Compiles this file once for each target.

#include "binaural/fast/cues_inl.hpp"

HWY_BEFORE_NAMESPACE();
namespace dsfs::detail::HWY_NAMESPACE {
namespace {

/// Each product is rounded, so only this many taps are summed as integers. Such parts then add as floats.
constexpr int most_part_taps = 96;

/// Taps with consecutive places in a batch.
struct Part {
  int first;
  int end;
};

/// Sums parts of taps at one pose after another. Within a part, the weights of each band are scaled to a sum
/// of 1, which changes no cue and fills the integers' range. Without colours, one weight serves all bands.
template <bool Coloured>
class Summer {
 public:
  Summer(const PackedRows& rows, const Batch& batch, std::span<const Part> parts)
      : rows_(rows),
        taps_(batch.taps),
        parts_(parts),
        bands_(rows.format.band_lanes()),
        shares_(hwy::AllocateAligned<float>(taps_.size() * stride() + 1)),
        fixed_(hwy::AllocateAligned<Word>(taps_.size() * stride() + 1)),
        totals_(parts.size() * stride()),
        turned_(taps_.size()),
        ring_starts_(taps_.size()),
        steps_(taps_.size()) {
    for (std::size_t part = 0; part < parts.size(); ++part)
      weigh(batch, parts[part], &totals_[part * stride()]);
    const std::ptrdiff_t words = rows.format.row_words();
    for (std::size_t i = 0; i < taps_.size(); ++i) {
      ring_starts_[i] = (taps_[i].is_own ? batch.own_rows.data() : rows.words) + taps_[i].first_row * words;
      turned_[i] = ring_starts_[i] + taps_[i].index * words;
      steps_[i] = taps_[i].step * words;
    }
  }

  void turn_to_next() {
    const Word** HWY_RESTRICT turned = turned_.data();
    for (std::size_t i = 0, count = turned_.size(); i < count; ++i)
      turned[i] += (turned[i] - ring_starts_[i] < steps_[i] ? (yaw_count - 1) * steps_[i] : -steps_[i]);
  }

  /// Writes the cells of the powers.
  HWY_INLINE void sum_powers(Part part, float* cells) const {
    int band = 0;
    for (; band + 4 * lanes <= bands_; band += 4 * lanes) sum_powers<4>(part, band, cells);
    for (; band < bands_; band += lanes) sum_powers<1>(part, band, cells);
  }

  /// Writes the cells of the correlations of one vector of bands.
  HWY_INLINE void sum_correlations(Part part, const BandGroup& group, int band, Word* cells) const {
    const int start = group.first_cell * group_lanes + band % group_lanes;
    int cell = 0;
    for (; cell + 10 <= group.cells; cell += 10)
      store_cells<10>(part, band, start + cell * group_lanes, cells + cell * group_lanes);
    for (; cell + 6 <= group.cells; cell += 6)
      store_cells<6>(part, band, start + cell * group_lanes, cells + cell * group_lanes);
    for (; cell + 3 <= group.cells; cell += 3)
      store_cells<3>(part, band, start + cell * group_lanes, cells + cell * group_lanes);
    for (; cell < group.cells; ++cell)
      store_cells<1>(part, band, start + cell * group_lanes, cells + cell * group_lanes);
  }

  /// Writes each part's squared peaks in one vector of bands, to peaks[part][band].
  void find_peaks(const BandGroup& group, int band, float* peaks) const {
    // The sizes of the default bands' groups.
    if (group.cells == 3 && !group.envelope) return find_peaks_in_registers<3, false>(group, band, peaks);
    if (group.cells == 6 && !group.envelope) return find_peaks_in_registers<6, false>(group, band, peaks);
    if (group.cells == 6) return find_peaks_in_registers<6, true>(group, band, peaks);
    if (group.cells == 10 && group.envelope) return find_peaks_in_registers<10, true>(group, band, peaks);
    HWY_ALIGN Word cells[2 * most_half_lags * group_lanes];
    for (const Part part : parts_) {
      sum_correlations(part, group, band, cells);
      hn::StoreU(squared_peak(PackedCells{cells}, group, band % group_lanes), tag, peaks + band);
      peaks += bands_;
    }
  }

  /// Adds a part to a row of floats, with its true weights.
  HWY_NOINLINE void add_part(std::size_t index, float* sums) const {
    HWY_ALIGN float powers[2 * most_band_lanes];
    HWY_ALIGN Word correlations[2 * most_half_lags * group_lanes];
    sum_powers(parts_[index], powers);
    for (int band = 0; band < bands_; band += lanes) {
      const Vector scale =
          hn::Mul(for_bands(tag, &totals_[index * stride()], band), hn::LoadU(tag, &rows_.units[band]));
      const auto add = [&](auto from, int cell) HWY_ATTR {
        float* const sum = sums + cell * cell_floats + band % group_lanes;
        hn::StoreU(hn::MulAdd(scale, from.first(0), hn::LoadU(tag, sum)), tag, sum);
        hn::StoreU(hn::MulAdd(scale, from.second(0), hn::LoadU(tag, sum + group_lanes)), tag,
                   sum + group_lanes);
      };
      add(FloatCells{powers}.from(band / group_lanes, band % group_lanes), band / group_lanes);
      const BandGroup& group = rows_.format.groups()[band / group_lanes];
      sum_correlations(parts_[index], group, band, correlations);
      for (int cell = 0; cell < group.cells; ++cell)
        add(PackedCells{correlations}.from(cell, 0), group.first_cell + cell);
    }
  }

 private:
  template <class D>
  static HWY_INLINE hn::Vec<D> for_bands(D d, const hn::TFromD<D>* weights, int band) {
    return Coloured ? hn::LoadU(d, weights + band) : hn::Set(d, *weights);
  }

  /// GCC would else keep each cell's offset in a register of its own, and run out.
  static HWY_INLINE const Word* opaque(const Word* words) { return system::opaque(words); }

  /// Of the weights, from one tap or part to the next.
  [[nodiscard]] HWY_INLINE std::ptrdiff_t stride() const { return Coloured ? bands_ : 1; }

  void weigh(const Batch& batch, Part part, float* totals) {
    constexpr hn::CappedTag<float, Coloured ? group_lanes : 1> d;
    constexpr hn::RebindToSigned<decltype(d)> word_d;
    for (int band = 0; band < stride(); band += static_cast<int>(hn::MaxLanes(d))) {
      const auto weight = [&](int i) HWY_ATTR {
        const auto flat = hn::Set(d, taps_[i].weight);
        return Coloured ? hn::Mul(flat, hn::LoadU(d, &batch.colours[taps_[i].colour + band])) : flat;
      };
      auto total = hn::Set(d, 1e-30F);
      for (int i = part.first; i < part.end; ++i) total = hn::Add(total, weight(i));
      hn::StoreU(total, d, totals + band);
      const auto scale = hn::Div(hn::Set(d, 1), total);
      for (int i = part.first; i < part.end; ++i) {
        const auto share = hn::Mul(scale, weight(i));
        const auto fixed = hn::NearestInt(hn::Mul(share, hn::Set(d, 32767)));
        hn::StoreU(share, d, &shares_[i * stride() + band]);
        hn::StoreU(hn::Or(fixed, hn::ShiftLeft<16>(fixed)), word_d, &fixed_[i * stride() + band]);
      }
    }
  }

  /// `Count` vectors of bands, in registers.
  template <int Count>
  HWY_INLINE void sum_powers(Part part, int band, float* cells) const {
    Vector left[Count];
    Vector right[Count];
#pragma GCC unroll 4
    for (int i = 0; i < Count; ++i) left[i] = right[i] = hn::Zero(tag);
    for (std::ptrdiff_t tap = part.first; tap < part.end; ++tap) {
      const Word* const words = opaque(turned_[tap] + band);
#pragma GCC unroll 4
      for (int i = 0; i < Count; ++i) {
        const Vector share = for_bands(tag, shares_.get() + tap * stride(), band + i * lanes);
        const Words cell = hn::LoadU(word_tag, words + i * lanes);
        left[i] = hn::MulAdd(share, first_power(cell), left[i]);
        right[i] = hn::MulAdd(share, second_power(cell), right[i]);
      }
    }
#pragma GCC unroll 4
    for (int i = 0; i < Count; ++i) {
      const unsigned at = band + i * lanes;
      float* const sum = cells + at / group_lanes * cell_floats + at % group_lanes;
      hn::StoreU(left[i], tag, sum);
      hn::StoreU(right[i], tag, sum + group_lanes);
    }
  }

  /// The same bands of `Count` cells from the word `start` on, in registers.
  template <int Count>
  HWY_INLINE void sum_cells(Part part, int band, std::ptrdiff_t start, Words (&sums)[Count]) const {
#pragma GCC unroll 10
    for (Words& sum : sums) sum = hn::Zero(word_tag);
#pragma GCC unroll 2
    for (std::ptrdiff_t tap = part.first; tap < part.end; ++tap) {
      const Words weight = for_bands(word_tag, fixed_.get() + tap * stride(), band);
      const Word* const words = opaque(turned_[tap] + start);
#pragma GCC unroll 10
      for (int i = 0; i < Count; ++i)
        sums[i] = add_weighted(sums[i], weight, hn::LoadU(word_tag, words + i * group_lanes));
    }
  }

  template <int Count>
  HWY_INLINE void store_cells(Part part, int band, std::ptrdiff_t start, Word* cells) const {
    Words sums[Count];
    sum_cells(part, band, start, sums);
#pragma GCC unroll 10
    for (int i = 0; i < Count; ++i) hn::StoreU(sums[i], word_tag, cells + i * group_lanes);
  }

  template <int Count, bool Envelope>
  HWY_NOINLINE void find_peaks_in_registers(const BandGroup& group, int band,
                                            float* HWY_RESTRICT peaks) const {
    const int lane = band % group_lanes;
    const int start = group.first_cell * group_lanes + lane;
    for (const Part part : parts_) {
      Words sums[Count];
      sum_cells(part, band, start, sums);
      hn::StoreU(Envelope ? squared_envelope_peak(SummedCells{sums}, Count)
                          : squared_carrier_peak(SummedCells{sums}, Count, group, lane),
                 tag, peaks + band);
      peaks += bands_;
    }
  }

  const PackedRows& rows_;
  std::span<const Tap> taps_;
  std::span<const Part> parts_;
  int bands_;
  hwy::AlignedFreeUniquePtr<float[]> shares_;  ///< [tap][band]
  hwy::AlignedFreeUniquePtr<Word[]> fixed_;    ///< The same, for add_weighted().
  std::vector<float> totals_;                  ///< [part][band]: what the weights summed to.
  // For each tap: its row at this pose, its ring's first row, and its step to the next pose in words.
  std::vector<const Word*> turned_;
  std::vector<const Word*> ring_starts_;
  std::vector<std::ptrdiff_t> steps_;
};

/// Each run gets at least one.
std::vector<Part> parts_of(std::span<const int> run_ends) {
  std::vector<Part> parts;
  int first = 0;
  for (const int end : run_ends) {
    for (; first + most_part_taps < end; first += most_part_taps)
      parts.push_back({first, first + most_part_taps});
    parts.push_back({std::exchange(first, end), end});
  }
  return parts;
}

// Yaw by yaw and group by group, since neighbouring seats then read the same few cells, from the first cache.
// The divisions and roots come last, where those of several seats can overlap.
template <bool Coloured>
void evaluate_short_runs(const RowFormat& format, Summer<Coloured>& summer, std::span<const Part> runs,
                         Batch& batch) {
  const std::size_t bands = format.band_lanes();
  const auto memory = hwy::AllocateAligned<float>(3 * bands * runs.size() + 1);
  float* const powers = memory.get();
  float* const peaks = powers + 2 * bands * runs.size();
  for (int pose = 0; pose < batch.run_length; ++pose) {
    const bool with_ic = !batch.open_ends || (pose > 0 && pose + 1 < batch.run_length);
    if (pose > 0) summer.turn_to_next();
    if (!with_ic) std::fill_n(peaks, bands * runs.size(), 0.0F);
    for (int band = 0; with_ic && band < format.band_lanes(); band += lanes)
      summer.find_peaks(format.groups()[band / group_lanes], band, peaks);
    for (std::size_t run = 0; run < runs.size(); ++run)
      summer.sum_powers(runs[run], powers + 2 * run * bands);
    for (std::size_t run = 0; run < runs.size(); ++run)
      batch.cues[run * batch.run_length + pose] =
          cues_of(format, {powers + 2 * run * bands}, peaks + run * bands);
  }
}

/// Calls use(index, add) for each pose of each run, where add(sums) adds its row to those floats.
template <bool Coloured, class Use>
void for_each_pose(Summer<Coloured>& summer, std::span<const Part> parts, const Batch& batch,
                   const Use& use) {
  for (int pose = 0; pose < batch.run_length; ++pose) {
    if (pose > 0) summer.turn_to_next();
    for (std::size_t run = 0, part = 0; run < batch.run_ends.size(); ++run) {
      use(run * batch.run_length + pose, [&](float* sums) HWY_ATTR {
        do {
          summer.add_part(part, sums);
        } while (parts[part++].end < batch.run_ends[run]);
      });
    }
  }
}

template <bool Coloured>
void evaluate(const PackedRows& rows, Batch& batch) {
  const std::vector<Part> parts = parts_of(batch.run_ends);
  Summer<Coloured> summer(rows, batch, parts);
  batch.cues.resize(batch.run_ends.size() * batch.run_length);
  if (parts.size() == batch.run_ends.size()) return evaluate_short_runs(rows.format, summer, parts, batch);
  std::vector<float> sums(rows.format.row_floats());
  for_each_pose(summer, parts, batch, [&](std::size_t index, const auto& add) HWY_ATTR {
    std::fill(sums.begin(), sums.end(), 0.0F);
    add(sums.data());
    batch.cues[index] = detail::cues_of_sums(rows.format, sums.data());
  });
}

template <bool Coloured>
void add_runs(const PackedRows& rows, const Batch& batch, float* sums) {
  const std::vector<Part> parts = parts_of(batch.run_ends);
  Summer<Coloured> summer(rows, batch, parts);
  for_each_pose(summer, parts, batch, [&](std::size_t index, const auto& add) HWY_ATTR {
    add(sums + index * rows.format.row_floats());
  });
}

}  // namespace

void evaluate_batch_for_target(const PackedRows& rows, Batch& batch) {
  (batch.colours.empty() ? evaluate<false> : evaluate<true>)(rows, batch);
}

void add_runs_for_target(const PackedRows& rows, const Batch& batch, float* sums) {
  (batch.colours.empty() ? add_runs<false> : add_runs<true>)(rows, batch, sums);
}

void cues_of_sums_for_target(const RowFormat& format, const float* sums, PoseCues& cues) {
  HWY_ALIGN float peaks[most_band_lanes];
  for (int band = 0; band < format.band_lanes(); band += lanes) {
    const BandGroup& group = format.groups()[band / group_lanes];
    const int lane = band % group_lanes;
    hn::StoreU(squared_peak(FloatCells{sums}.from(group.first_cell, lane), group, lane), tag, peaks + band);
  }
  cues = cues_of(format, {sums}, peaks);
}

}  // namespace dsfs::detail::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#if HWY_ONCE
namespace dsfs::detail {

HWY_EXPORT(evaluate_batch_for_target);
HWY_EXPORT(add_runs_for_target);
HWY_EXPORT(cues_of_sums_for_target);

void Batch::clear() {
  taps.clear();
  run_ends.clear();
  colours.clear();
}

void sum_runs(const PackedRows& rows, const Batch& batch, std::vector<float>& sums) {
  sums.assign(batch.run_ends.size() * batch.run_length * rows.format.row_floats(), 0);
  if (!batch.taps.empty()) HWY_DYNAMIC_DISPATCH(add_runs_for_target)(rows, batch, sums.data());
}

PoseCues cues_of_sums(const RowFormat& format, const float* sums) {
  PoseCues cues;
  HWY_DYNAMIC_DISPATCH(cues_of_sums_for_target)(format, sums, cues);
  return cues;
}

void evaluate_batch(const PackedRows& rows, Batch& batch) {
  HWY_DYNAMIC_DISPATCH(evaluate_batch_for_target)(rows, batch);
}

std::vector<std::string> simd_targets() {
  std::vector<std::string> names;
  for (const auto target : hwy::SupportedAndGeneratedTargets()) names.emplace_back(hwy::TargetName(target));
  return names;
}

void use_simd_target(const std::string& name) {
  hwy::SetSupportedTargetsForTest(0);
  for (const auto target : hwy::SupportedAndGeneratedTargets()) {
    if (name == hwy::TargetName(target)) hwy::SetSupportedTargetsForTest(target);
  }
}

}  // namespace dsfs::detail
#endif
