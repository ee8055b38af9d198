#pragma once

#include <tbb/collaborative_call_once.h>

#include <functional>
#include <memory>
#include <mutex>
#include <span>

#include "binaural/cues/envelopment.hpp"
#include "binaural/cues/spectra.hpp"
#include "dsfs/curve.hpp"

namespace dsfs {
namespace detail {

class DirectionTable;

inline constexpr int yaw_count = 12;
inline constexpr double yaw_step_deg = 360.0 / yaw_count;

std::vector<Vec3> diffuse_directions(DiffuseField field);

/// The ear spectra at one seat, for a yaw in degrees.
using SpectraAtYaw = std::function<EarSpectra(double)>;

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

  /// The yaws are counted from the one that the settings fix, or else from the front.
  [[nodiscard]] double yaw_deg(int index) const {
    return settings.yaw_deg.value_or(0) + index * detail::yaw_step_deg;
  }
  /// How many of them count as faced. A seat's cues are the worst among those.
  [[nodiscard]] int judged_yaws() const { return settings.yaw_deg ? 1 : detail::yaw_count; }
  [[nodiscard]] bool is_sweet(double ic, double ild_db) const;

  /// A direction in the room, as the turned, pitched and rolled head sees it.
  [[nodiscard]] Vec3 as_seen(Vec3 direction, double yaw_deg) const;
  /// The spectra of these arrivals, with every power divided by `total_power`.
  [[nodiscard]] detail::EarSpectra spectra_of(std::span<const Arrival> arrivals, double total_power,
                                              double yaw_deg) const;
  /// With ILD taken from the reference.
  [[nodiscard]] BandCues cues_of(const detail::EarSpectra& spectra) const;
  /// A seat's field and warnings, without its cues.
  [[nodiscard]] Seat describe_seat(const Scene& scene, Vec3 seat_m) const;
  /// Fills in a seat's cues and its grade from the worst of the yaws. Returns what the grade rests on.
  detail::EnvelopmentInputs judge(const detail::SpectraAtYaw& spectra_at, Seat& seat) const;

  /// Warns if the head lacks any of these directions, which are as it sees them. `need` says what they are
  /// for.
  [[nodiscard]] Warnings check_directions(std::span<const Vec3> directions, const std::string& need) const;
  /// The same for the arrivals at these seats.
  [[nodiscard]] Warnings check_coverage(const Scene& scene, std::span<const Vec3> seats_m) const;

  // Each is made at the first call.
  [[nodiscard]] detail::DirectionTable& table() const;
  /// In an isotropic field of unit power, which sounds the same however the head turns.
  [[nodiscard]] const detail::EarSpectra& room_spectra() const;

 private:
  struct RoomSpectra {
    tbb::collaborative_once_flag made;
    detail::EarSpectra spectra;
  };

  std::shared_ptr<RoomSpectra> room_ = std::make_shared<RoomSpectra>();
  mutable std::once_flag table_made_;
  mutable std::unique_ptr<detail::DirectionTable> table_;
};

}  // namespace dsfs
