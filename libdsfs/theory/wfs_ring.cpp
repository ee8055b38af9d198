#include "libdsfs/theory/wfs_ring.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <cmath>
#include <complex>

#include "libdsfs/io/numbers.hpp"
#include "libdsfs/limits.hpp"
#include "libdsfs/math/sampling.hpp"
#include "libdsfs/math/vector.hpp"
#include "libdsfs/scene/wfs.hpp"
#include "libdsfs/theory/shell.hpp"
#include "libdsfs/warnings.hpp"

namespace dsfs {

using namespace detail;

namespace {

using Phasor = std::complex<double>;

double wave_number(double frequency_hz) { return 2 * pi * frequency_hz / speed_of_sound_m_s; }

/// Pressure, and velocity times the air's impedance.
struct Wave {
  Phasor pressure;
  Phasor along_x;
  Phasor along_y;
};

// p = exp(-ikr) / r, v = p (1 + 1 / ikr)
Wave point_source_wave(Vec3 loudspeaker, double x, double k) {
  const Vec3 path = Vec3{x, 0, 0} - loudspeaker;
  const double r = norm(path);
  const Phasor pressure = std::polar(1 / r, -k * r);
  const Phasor radial = pressure * Phasor(1, -1 / (k * r)) / r;
  return {pressure, radial * path.x, radial * path.y};
}

// From the paper's eq. (82): D = cos(phi) sqrt(r0 |m - r0| / m) m / r0 exp(-+ i k r0), up to a constant:
// correct in level at the distance m from the virtual source. Only loudspeakers at which the wave enters the
// ring play; for a focused source, only those on the centre's side of the focus.
Phasor driving_function(const Wfs& wfs, Vec3 u0, Vec3 loudspeaker, double k) {
  const VirtualPath path(wfs, u0, loudspeaker);
  const double side = wfs.focused ? -1 : 1;
  const double cosine = side * dot(path.direction, loudspeaker);
  if (cosine <= 0 || (wfs.focused && dot(path.direction, u0) <= 0)) return 0;
  return std::polar(cosine * std::sqrt(std::abs(path.advance) / path.relative_distance),
                    side * k * path.advance);
}

}  // namespace

Field wfs_field(const Wfs& wfs, double x) {
  validate_wfs(wfs);
  require_inside_shell(x);
  // Near the ring, or near a focus, few directions carry the sum.
  const double gap = std::min(1 - std::abs(x), std::abs(wfs.distance_ratio - std::abs(x)));
  const int count = 2 * static_cast<int>(std::clamp(20 / std::max(gap, 1e-6), 360.0, 20'000.0));
  double energy = 0;
  double intensity = 0;
  for (const Vec3& u0 : ring_directions(count, 180.0 / count)) {
    const Arrival arrival = wfs_arrival(wfs, u0, 1, {x, 0, 0});
    energy += arrival.power / count;
    intensity -= arrival.power / count * arrival.direction.x;
  }
  return field_on_axis(energy, intensity);
}

// w = (|p|^2 + |v|^2) / 2 and I = Re(conj(p) v), the paper's eq. (1), summed over the uncorrelated virtual
// sources.
std::vector<Field> wfs_full_wave_fields(const Wfs& wfs, int loudspeakers, double frequency_hz,
                                        const std::vector<double>& xs) {
  validate_wfs(wfs);
  require_within(loudspeakers, "the number of loudspeakers", {4, limits::loudspeakers});
  require_within(frequency_hz, "the frequency in Hz", {1, 1e6});
  std::for_each(xs.begin(), xs.end(), require_inside_shell);
  const double k = wave_number(frequency_hz);
  const std::vector<Vec3> ring = ring_directions(loudspeakers);
  std::vector<double> seats = xs;
  seats.push_back(0);
  std::vector<Wave> waves;
  for (const Vec3& loudspeaker : ring) {
    for (const double x : seats) waves.push_back(point_source_wave(loudspeaker, x, k));
  }

  // An ordinary source on the ring is that loudspeaker alone.
  const bool on_ring = wfs.distance_ratio == 1 && !wfs.focused;
  const std::vector<Vec3> sources = on_ring ? ring : ring_directions(360, 0.5);
  std::vector<double> energy(seats.size());
  std::vector<double> intensity(seats.size());
  for (std::size_t source = 0; source < sources.size(); ++source) {
    std::vector<Wave> sums(seats.size());
    for (std::size_t l = 0; l < ring.size(); ++l) {
      const Phasor drive =
          on_ring ? Phasor(l == source ? 1 : 0) : driving_function(wfs, sources[source], ring[l], k);
      for (std::size_t i = 0; i < seats.size() && drive != 0.0; ++i) {
        const Wave& wave = waves[l * seats.size() + i];
        sums[i] = {sums[i].pressure + drive * wave.pressure, sums[i].along_x + drive * wave.along_x,
                   sums[i].along_y + drive * wave.along_y};
      }
    }
    for (std::size_t i = 0; i < seats.size(); ++i) {
      for (const Phasor part : {sums[i].pressure, sums[i].along_x, sums[i].along_y})
        energy[i] += (std::conj(part) * part).real() / 2;
      intensity[i] += (std::conj(sums[i].pressure) * sums[i].along_x).real();
    }
  }
  if (!(energy.back() > 0)) {
    throw InputError(fmt::format(
        "with m = {}, none of the {} loudspeakers faces a virtual source; take more, or another m",
        wfs.distance_ratio, loudspeakers));
  }
  std::vector<Field> fields(xs.size());
  for (std::size_t i = 0; i < xs.size(); ++i)
    fields[i] = field_on_axis(energy[i] / energy.back(), intensity[i] / energy.back());
  return fields;
}

double detail::aliasing_frequency_hz(int loudspeakers) {
  return speed_of_sound_m_s * loudspeakers / (4 * pi);
}

Warnings detail::check_full_wave(const Wfs& wfs, int loudspeakers, double frequency_hz,
                                 const std::vector<double>& xs) {
  const double m = wfs.distance_ratio;
  Warnings warnings;
  if (frequency_hz > aliasing_frequency_hz(loudspeakers)) {
    warnings.push_back({code_of(WarningCode::wfs_aliasing),
                        fmt::format("{:g} Hz is above the aliasing frequency of {} loudspeakers, {:.0f} Hz",
                                    frequency_hz, loudspeakers, aliasing_frequency_hz(loudspeakers))});
  }
  const double gap_m = wfs.focused || m == 1 ? std::min(m, 1.0) : std::min(m - 1, 1.0);
  if (wave_number(frequency_hz) * gap_m < 10) {
    warnings.push_back({code_of(WarningCode::wfs_near_field),
                        fmt::format("at {:g} Hz the wavelength is not small against the ring or the virtual "
                                    "sources' distance from it, as the stationary-phase result assumes",
                                    frequency_hz)});
  }
  if (std::any_of(xs.begin(), xs.end(), [&](double x) { return std::abs(x) >= m; })) {
    warnings.push_back(
        {code_of(WarningCode::wfs_beyond_focus),
         fmt::format("from |x| = {:g} on, some focused waves have passed their focus. The stationary-phase "
                     "formula takes all as converging, so the two results differ",
                     m)});
  }
  return warnings;
}

}  // namespace dsfs
