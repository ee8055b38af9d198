#include "libdsfs/formats/audience.hpp"

#include "libdsfs/formats/formats.hpp"
#include "libdsfs/io/text.hpp"
#include "libdsfs/layout/review.hpp"
#include "libdsfs/math/vector.hpp"

namespace dsfs::detail {

Polygon parse_audience(std::string_view bytes, const std::string& file, LayoutSettings settings,
                       Warnings& warnings, const FileFrame& layout_frame) {
  Polygon outline;
  const auto same = [](Vec2 a, Vec2 b) { return a.x == b.x && a.y == b.y; };
  FileFrame own;
  const std::vector<Vec3> points = read_csv_points(decode_text(bytes, file, warnings), file, own, warnings);
  settings.clockwise = false;
  const Placement placement(layout_frame, settings);
  const Vec3 origin_m = placement.position_m({});
  for (const Vec3& point : points) {
    // Headings of its own replace the layout file's axes.
    const Vec3 moved = own.has_our_axes() ? placement.position_m(layout_frame.to_ours(point))
                                          : origin_m + settings.metres_per_unit.value_or(1) * point;
    if (outline.empty() || !same(outline.back(), {moved.x, moved.y})) outline.push_back({moved.x, moved.y});
  }
  if (outline.size() > 1 && same(outline.front(), outline.back())) outline.pop_back();
  if (crosses_itself(outline))
    throw InputError(file + ": the outline crosses itself; list the audience's corners in order around it");
  if (polygon_area(outline) < 1e-9)
    throw InputError(file + ": the audience needs three or more corners that enclose an area");
  return outline;
}

}  // namespace dsfs::detail
