#pragma once

#include <tbb/collaborative_call_once.h>

#include <functional>
#include <map>
#include <memory>
#include <mutex>
#include <span>
#include <typeindex>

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
  std::vector<Arrival> indirect;  ///< The room's, which are uncorrelated.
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
  /// The spectra of these arrivals, with every power divided by `total_power`.
  [[nodiscard]] detail::EarSpectra spectra_of(std::span<const Arrival> arrivals, double total_power,
                                              double yaw_deg) const;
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
