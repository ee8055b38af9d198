#include "libdsfs/formats/audience.hpp"

#include "libdsfs/formats/formats.hpp"
#include "libdsfs/io/text.hpp"
#include "libdsfs/layout/review.hpp"
#include "libdsfs/math/vector.hpp"

namespace dsfs::detail {

UnplacedAudience read_audience(std::string_view bytes, const std::string& file) {
  UnplacedAudience audience{.name = file};
  FileFrame frame;
  audience.blocks =
      read_csv_points(decode_text(bytes, file, audience.warnings), file, frame, audience.warnings);
  audience.states_its_axes = !frame.has_our_axes();
  return audience;
}

std::vector<AudienceBlock> place_audience(const UnplacedAudience& audience, LayoutSettings settings,
                                          const FileFrame& layout_frame) {
  std::vector<AudienceBlock> blocks = audience.blocks;
  settings.clockwise = false;
  const Placement placement(layout_frame, settings);
  const auto same = [](Vec3 a, Vec3 b) { return a.x == b.x && a.y == b.y; };
  for (AudienceBlock& block : blocks) {
    std::vector<Vec3>& corners = block.corners_m;
    for (Vec3& point : corners)
      point = audience.states_its_axes
                  ? placement.position_m({}) + settings.metres_per_unit.value_or(1) * point
                  : placement.position_m(layout_frame.to_ours(point));
    corners.erase(std::unique(corners.begin(), corners.end(), same), corners.end());
    if (corners.size() > 1 && same(corners.front(), corners.back())) corners.pop_back();
    const std::string where =
        block.name.empty() ? audience.name : audience.name + ", block " + quote(block.name);
    if (crosses_itself(outline_of(block)))
      throw InputError(where +
                       ": the outline crosses itself; list the audience's corners in order around it");
    if (polygon_area(outline_of(block)) < 1e-9)
      throw InputError(where + ": the audience needs three or more corners that enclose an area");
  }
  return blocks;
}

Polygon outline_of(const AudienceBlock& block) {
  Polygon outline;
  for (const Vec3& corner : block.corners_m) outline.push_back({corner.x, corner.y});
  return outline;
}

}  // namespace dsfs::detail
