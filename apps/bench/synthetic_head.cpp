#include "apps/bench/synthetic_head.hpp"

#include <netcdf.h>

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

struct Data {
  std::vector<double> positions;
  std::vector<double> delays;
  std::vector<double> samples;
};

void add_measurement(Vec3 seen, double distance_m, double shadow, const SofaQuirks& quirks, Data& data) {
  const Vec3 p = distance_m * turned(seen, quirks.view_deg);
  const Vec3 stored = quirks.cartesian ? p : Vec3{azimuth_deg(p), elevation_deg(p), distance_m};
  data.positions.insert(data.positions.end(), {stored.x, stored.y, stored.z});
  for (const double cosine : {seen.y, -seen.y}) {
    const double delay_s = 0.33e-3 * (1 - cosine);
    data.delays.push_back(quirks.separate_delay ? delay_s * quirks.rate_hz : 0);
    for (int n = 0; n < quirks.taps && !quirks.unwritten; ++n) {
      const double t = n / quirks.rate_hz - 0.5e-3 - (quirks.separate_delay ? 0 : delay_s);
      const double tail = quirks.reverberant && t > 0 ? 0.05 * std::sin(1.0 * n * n) : 0;
      data.samples.push_back((1 + shadow * cosine) * std::exp(-std::min(square(t / 40e-6), 40.0)) + tail);
    }
  }
}

}  // namespace

void write_synthetic_head(const std::string& path, const SofaQuirks& quirks) {
  Data data;
  for (int copy = quirks.copies - 1; copy >= 0; --copy) {
    const bool nearer = quirks.nearer_copies && copy > 0;
    for (const Vec3& seen :
         quirks.whole_sphere ? fibonacci_directions(quirks.directions) : ring_directions(quirks.directions))
      add_measurement(seen, nearer ? 0.25 * copy : 2, nearer ? 0.8 : 0.5, quirks, data);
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
  const Vec3 view = unit_vector(quirks.view_deg);
  label(define("ListenerView", "IC", {view.x, view.y, view.z}), "Type", "cartesian");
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
