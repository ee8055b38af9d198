#include "binaural/map/blocks.hpp"

#include <fmt/format.h>

#include "binaural/map/cut.hpp"
#include "binaural/map/spl.hpp"
#include "libdsfs/formats/audience.hpp"
#include "libdsfs/io/numbers.hpp"
#include "libdsfs/io/text.hpp"
#include "libdsfs/math/vector.hpp"

namespace dsfs::detail {
namespace {

// Newell's normal, through the mean of the corners.
void fit_plane(const AudienceBlock& block, MapSettings& settings) {
  const std::vector<Vec3>& corners = block.corners_m;
  Vec3 normal;
  Vec3 middle_m;
  for (std::size_t i = 0; i < corners.size(); ++i) {
    normal = normal + cross(corners[i], corners[(i + 1) % corners.size()]);
    middle_m = middle_m + 1 / static_cast<double>(corners.size()) * corners[i];
  }
  const std::string name = "the block " + quote(block.name);
  if (!(std::abs(normal.z) > 1e-9))
    throw InputError(name + " needs three or more corners that enclose an area");
  settings.height_m = dot(normal, middle_m) / normal.z;
  settings.rake_deg = degrees(std::atan(normal.x / normal.z)) + 0.0;
  settings.bank_deg = 0 - degrees(std::atan(normal.y / normal.z));
  require_within(std::max(std::abs(settings.rake_deg), std::abs(settings.bank_deg)),
                 "the slope of " + name + " in degrees", {0, limits::rake_deg.high});
  for (const Vec3& corner : corners) {
    if (const double off_m = std::abs(Cut(settings).distance_m(corner)); off_m > 0.25)
      throw InputError(fmt::format(
          "the corners of {} are up to {:.2f} m off one plane; split it into flat blocks", name, off_m));
  }
}

}  // namespace

std::vector<MapSettings> parts_of(const MapSettings& settings) {
  if (settings.blocks.empty()) return {settings};
  if (settings.plane != Plane::xy || settings.tilt_deg != 0)
    throw InputError("blocks have their own planes, and go with neither `plane` nor `tilt`");
  std::vector<MapSettings> parts;
  for (const AudienceBlock& block : settings.blocks) {
    MapSettings& part = parts.emplace_back(settings);
    part.blocks.clear();
    part.audience_m = outline_of(block);
    if (block.has_heights) fit_plane(block, part);
  }
  return parts;
}

double mapped_area_m2(const MapSettings& settings) {
  double area_m2 = 0;
  for (const MapSettings& part : parts_of(settings)) area_m2 += polygon_area(mapped_audience(part));
  return area_m2;
}

MapSummary total_of(const std::vector<Map>& blocks) {
  using S = MapSummary;
  S total{.sources = blocks.front().summary.sources, .spl = total_spl_of(blocks)};
  for (const Map& block : blocks) {
    total.poses += block.summary.poses;
    for (const auto area :
         {&S::audience_area_m2, &S::sweet_area_m2, &S::diffuse_area_m2, &S::enveloped_area_m2})
      total.*area += block.summary.*area;
    if (std::abs(block.settings.height_m) > 0.5) continue;
    for (const auto radius : {&S::sweet_radius_m, &S::diffuse_radius_m, &S::level_radius_m})
      total.*radius = std::max(total.*radius, block.summary.*radius);
  }
  for (const Map& block : blocks) {
    const double weight = block.summary.audience_area_m2 / std::max(total.audience_area_m2, 1e-30);
    for (const auto mean : {&S::sweet_fraction, &S::enveloped_fraction, &S::mean_envelopment,
                            &S::mean_engulfment, &S::mean_direct_envelopment, &S::mean_direct_share})
      total.*mean += weight * block.summary.*mean;
    for (const auto range : {&S::sweet_range, &S::enveloped_range}) {
      (total.*range).low += weight * (block.summary.*range).low;
      (total.*range).high += weight * (block.summary.*range).high;
    }
  }
  return total;
}

}  // namespace dsfs::detail
