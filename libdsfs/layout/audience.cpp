#include "libdsfs/layout/audience.hpp"

#include "libdsfs/io/text.hpp"
#include "libdsfs/layout/formats.hpp"
#include "libdsfs/layout/review.hpp"

namespace dsfs::detail {

Polygon parse_audience(std::string_view bytes, const std::string& file, const LayoutSettings& frame,
                       Warnings& warnings) {
  Polygon outline;
  const auto same = [](Vec2 a, Vec2 b) { return a.x == b.x && a.y == b.y; };
  for (const Vec3& point : read_csv_points(decode_text(bytes, file, warnings), file, warnings)) {
    const Vec3 moved = in_our_frame(point, frame);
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
