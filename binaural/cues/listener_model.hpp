#pragma once

#include <tbb/collaborative_call_once.h>

#include <functional>
#include <map>
#include <memory>
#include <mutex>
#include <span>
#include <typeindex>

#include "binaural/cues/extrapolation.hpp"
#include "binaural/cues/grades.hpp"
#include "binaural/cues/spectra.hpp"
#include "dsfs/curve.hpp"

namespace dsfs {
namespace detail {

std::vector<Vec3> diffuse_directions(DiffuseField field);

/// What reaches one seat.
struct SeatSound {
  /// The ear spectra of the direct sound, over its power, for a yaw in degrees.
  std::function<EarSpectra(double)> direct;
  /// The indirect ones are uncorrelated, and have the spectra of what the loudspeakers play.
  Arrivals arrivals;
};

/// A direction that a head lacks, as the head sees it.
struct HeadGap {
  Vec3 direction;
  double distance_deg = 0;  ///< To the nearest measured direction.
};

/// What a head lacks of the directions from which sound reaches some seats.
struct CoverageGaps {
  std::optional<HeadGap> direct;  ///< The widest gap that direct sound falls into, if it is too wide.
  double indirect_share = 0;      ///< The largest share of a seat's power that the room sends from such gaps.

  /// Keeps the worse of both. The order of merging does not matter.
  void merge(const CoverageGaps& other);
};

}  // namespace detail

class Listener::Model {
 public:
  Model(Head head, const ListenerSettings& settings);
  /// The same listener with only these of its bands.
  Model(const Model& whole, const std::vector<std::size_t>& kept_bands);
  Model(const Model&) = delete;
  Model& operator=(const Model&) = delete;
  ~Model();

  const Head head;
  const ListenerSettings settings;
  const std::vector<detail::Band> bands;
  std::vector<double> reference_ild_db;
  Warnings warnings;

  const detail::Poses poses;
  const double brightness;
  const detail::Verdict verdict{settings};

  /// A direction in the room, as the turned, pitched and rolled head sees it.
  [[nodiscard]] Vec3 as_seen(Vec3 direction, double yaw_deg) const;
  /// The spectra of direct or mirrored arrivals, with every power divided by `total_power`.
  [[nodiscard]] detail::EarSpectra spectra_of(std::span<const Arrival> waves, double total_power,
                                              double yaw_deg) const;
  /// Adds those of the scattered and the isotropic arrivals likewise.
  void add_late_spectra(const detail::Arrivals& arrivals, double total_power, double yaw_deg,
                        detail::EarSpectra& spectra) const;
  /// Of loudspeakers that play independent noises.
  [[nodiscard]] detail::SeatSound independent_sound(const Scene& scene, Vec3 seat_m) const;
  /// With ILD taken from the reference.
  [[nodiscard]] BandCues cues_of(const detail::EarSpectra& spectra) const;
  /// A seat's field, its cues and grades from the worst of its yaws, and its warnings. `inputs` gets what the
  /// grades of the direction faced rest on.
  [[nodiscard]] Seat judge(const Scene& scene, Vec3 seat_m, const detail::SeatSound& sound,
                           detail::GradeInputs* inputs = nullptr) const;

  /// Warns if the head lacks any of these directions, which are as it sees them. `need` says what they are
  /// for.
  [[nodiscard]] Warnings check_directions(std::span<const Vec3> directions, const std::string& need) const;
  /// The same for the arrivals at these seats.
  [[nodiscard]] Warnings check_coverage(const Scene& scene, std::span<const Vec3> seats_m) const;
  // These are its two steps, for callers that merge the gaps of several sets of seats.
  [[nodiscard]] detail::CoverageGaps find_gaps(const Scene& scene, std::span<const Vec3> seats_m) const;
  [[nodiscard]] Warnings coverage_warnings(const detail::CoverageGaps& gaps) const;

  /// The tables of a fast path, which are made from this listener at the first call and then kept.
  template <class Tables>
  [[nodiscard]] Tables& cached() const {
    const std::scoped_lock lock(cache_guard_);
    std::shared_ptr<void>& kept = cache_[typeid(Tables)];
    if (!kept) kept = std::make_shared<Tables>(*this);
    return *static_cast<Tables*>(kept.get());
  }
  /// In an isotropic field of unit power, which sounds the same however the head turns.
  [[nodiscard]] const detail::EarSpectra& room_spectra() const;

 private:
  struct RoomSpectra {
    tbb::collaborative_once_flag made;
    detail::EarSpectra spectra;
  };

  std::shared_ptr<RoomSpectra> room_ = std::make_shared<RoomSpectra>();
  mutable std::mutex cache_guard_;
  mutable std::map<std::type_index, std::shared_ptr<void>> cache_;
};

}  // namespace dsfs
