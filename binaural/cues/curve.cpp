#include "dsfs/curve.hpp"

#include <functional>
#include <span>

#include "binaural/cues/listener_model.hpp"
#include "libdsfs/io/numbers.hpp"
#include "libdsfs/math/minimise.hpp"
#include "libdsfs/math/sampling.hpp"
#include "libdsfs/math/vector.hpp"
#include "libdsfs/warnings.hpp"

namespace dsfs {
namespace {

using namespace detail;

/// The last psi at which a cue's size falls to its JND.
std::optional<double> threshold(const std::vector<double>& psi, const std::vector<double>& sampled,
                                double jnd, const std::function<double(double)>& cue_at) {
  std::size_t first_within = psi.size();
  while (first_within > 0 && std::abs(sampled[first_within - 1]) <= jnd) --first_within;
  if (first_within == 0 || first_within == psi.size()) return std::nullopt;
  return find_crossing([&](double at) { return std::abs(cue_at(at)) - jnd; }, psi[first_within - 1],
                       psi[first_within]);
}

}  // namespace

CueCurve cue_curve(const Listener& listener, DiffuseField field, double azimuth_deg, double elevation_deg) {
  require_within(azimuth_deg, "azimuth", {-360, 360});
  require_within(elevation_deg, "elevation", {-90, 90});
  const Listener::Model& ears = listener.model();
  std::vector<Vec3> directions = diffuse_directions(field);
  for (Vec3& direction : directions) direction = ears.as_seen(direction, ears.poses.faced_deg({}));
  const Vec3 wave_direction = ears.as_seen(unit_vector(azimuth_deg, elevation_deg), ears.poses.faced_deg({}));
  const EarSpectra diffuse = diffuse_spectra(ears.head.model(), directions);
  const EarSpectra wave = diffuse_spectra(ears.head.model(), {wave_direction});
  const auto cues_at = [&](double psi) {
    EarSpectra mix;
    mix.add(diffuse, psi);
    mix.add(wave, 1 - psi);
    return ears.cues_of(mix);
  };

  CueCurve curve{.diffuseness = linspace(0, 1, 101), .warnings = ears.warnings};
  for (const double psi : curve.diffuseness) {
    const BandCues cues = cues_at(psi);
    curve.ic.push_back(mean(cues.ic));
    curve.ild_db.push_back(mean(cues.ild_db));
  }
  curve.ic_threshold = threshold(curve.diffuseness, curve.ic, ears.verdict.most_ic(),
                                 [&](double psi) { return mean(cues_at(psi).ic); });
  curve.ild_threshold = threshold(curve.diffuseness, curve.ild_db, ears.verdict.most_ild_db(),
                                  [&](double psi) { return mean(cues_at(psi).ild_db); });
  merge_warnings(curve.warnings, ears.check_directions(directions, "the diffuse field"));
  merge_warnings(curve.warnings, ears.check_directions(std::span(&wave_direction, 1), "the plane wave"));
  return curve;
}

}  // namespace dsfs
