#include "apps/bench/synthetic_head.hpp"

#include <netcdf.h>

#include <algorithm>
#include <map>
#include <stdexcept>

#include "libdsfs/math/sampling.hpp"
#include "libdsfs/math/vector.hpp"

namespace dsfs::harness {
namespace {

using namespace detail;

void check(int status) {
  if (status != NC_NOERR) throw std::runtime_error(nc_strerror(status));
}

/// The variables of a SOFA file, with one row for each measurement.
struct Data {
  std::vector<double> positions;
  std::vector<double> seats;
  std::vector<double> views;
  std::vector<double> delays;
  std::vector<double> samples;
};

void append(Vec3 point, std::vector<double>& values) {
  values.insert(values.end(), {point.x, point.y, point.z});
}

double pulse(double time_s) {
  constexpr double width_s = 40e-6;
  constexpr double largest_exponent = 40;  // This keeps the samples clear of denormal numbers.
  return std::exp(-std::min(square(time_s / width_s), largest_exponent));
}

std::vector<double> ear_response(double amplitude, double delay_s, const SofaQuirks& quirks) {
  constexpr double onset_s = 0.5e-3;
  constexpr double echo_delay_s = 0.025;
  constexpr double tail_amplitude = 0.05;
  std::vector<double> response(quirks.taps);
  for (int n = 0; n < quirks.taps; ++n) {
    const double time_s = n / quirks.rate_hz - onset_s - delay_s;
    response[n] = amplitude * (pulse(time_s) + quirks.echo * pulse(time_s - echo_delay_s));
    if (quirks.reverberant && time_s > 0) response[n] += tail_amplitude * std::sin(1.0 * n * n);
  }
  std::rotate(response.begin(), response.begin() + quirks.wrapped_taps, response.end());
  return response;
}

/// Adds the measurement of a source that the listener sees in the direction `seen`.
void add_measurement(Vec3 seen, int copy, const SofaQuirks& quirks, Data& data) {
  const auto row = std::ssize(data.positions) / 3;
  const bool nearer = quirks.nearer_copies && copy > 0;
  double distance_m = nearer ? 0.25 * copy : 2;
  if (row < quirks.sources_at_listener) distance_m = 0;
  const Vec3 seat_m{copy * quirks.seat_step_m, 0, 0};
  const double view_deg = quirks.view_deg + copy * quirks.view_step_deg;
  const Vec3 source_m = seat_m + distance_m * turned(seen, view_deg);
  const Vec3 spherical{azimuth_deg(source_m), elevation_deg(source_m), distance_m};
  append(quirks.cartesian ? source_m : spherical, data.positions);
  append(seat_m, data.seats);
  append(unit_vector(view_deg), data.views);

  constexpr double frontal_delay_s = 0.33e-3;
  const double shadow = nearer ? 0.8 : 0.5;
  const double leftwards = quirks.ears_swapped ? -seen.y : seen.y;
  for (const double cosine : {leftwards, -leftwards}) {
    const double delay_s = quirks.without_time_differences ? 0 : frontal_delay_s * (1 - cosine);
    data.delays.push_back(quirks.separate_delay ? delay_s * quirks.rate_hz : 0);
    if (quirks.unwritten) continue;
    std::vector<double> response =
        ear_response(1 + shadow * cosine, quirks.separate_delay ? 0 : delay_s, quirks);
    if (row < quirks.silent_measurements) response.assign(response.size(), 0);
    data.samples.insert(data.samples.end(), response.begin(), response.end());
  }
}

}  // namespace

void write_synthetic_head(const std::string& path, const SofaQuirks& quirks) {
  Data data;
  for (int copy = quirks.copies - 1; copy >= 0; --copy) {
    for (const Vec3& seen :
         quirks.whole_sphere ? fibonacci_directions(quirks.directions) : ring_directions(quirks.directions))
      add_measurement(seen, copy, quirks, data);
  }

  int file = 0;
  check(nc_create(path.c_str(), quirks.netcdf3 ? NC_CLOBBER : NC_NETCDF4, &file));
  const auto label = [&](int owner, const char* name, const std::string& text) {
    check(nc_put_att_text(file, owner, name, text.size(), text.data()));
  };
  label(NC_GLOBAL, "Conventions", "SOFA");
  label(NC_GLOBAL, "SOFAConventions", "SimpleFreeFieldHRIR");
  label(NC_GLOBAL, "DataType", "FIR");
  std::map<char, int> dimensions;
  for (const auto& [name, size] : {std::pair{"I", 1},
                                   {"C", 3},
                                   {"R", 2},
                                   {"E", 1},
                                   {"M", quirks.copies * quirks.directions},
                                   {"N", quirks.taps}})
    check(nc_def_dim(file, name, size, &dimensions[name[0]]));

  std::map<int, std::vector<double>> contents;
  const auto define = [&](const char* name, const std::string& shape, std::vector<double> values) {
    std::vector<int> ids;
    for (const char dimension : shape) ids.push_back(dimensions.at(dimension));
    int variable = 0;
    check(nc_def_var(file, name, quirks.floats ? NC_FLOAT : NC_DOUBLE, static_cast<int>(ids.size()),
                     ids.data(), &variable));
    contents[variable] = std::move(values);
    return variable;
  };
  const bool turns = quirks.view_step_deg != 0;
  if (!turns) data.views.resize(3);
  label(define("ListenerView", turns ? "MC" : "IC", data.views), "Type", "cartesian");
  if (quirks.seat_step_m != 0) label(define("ListenerPosition", "MC", data.seats), "Type", "cartesian");
  label(define("SourcePosition", "MC", data.positions), "Type", quirks.cartesian ? "cartesian" : "spherical");
  define("Data.SamplingRate", "I", {quirks.rate_hz});
  define("Data.Delay", "MR", data.delays);
  const int responses = define("Data.IR", "MRN", std::move(data.samples));
  if (quirks.deflated && !quirks.netcdf3)
    check(nc_def_var_deflate(file, responses, quirks.shuffled ? 1 : 0, 1, 1));
  check(nc_enddef(file));
  for (const auto& [variable, values] : contents) {
    if (!values.empty()) check(nc_put_var_double(file, variable, values.data()));
  }
  check(nc_close(file));
}

}  // namespace dsfs::harness
