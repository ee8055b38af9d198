#pragma once

#include <string>
#include <string_view>

#include "dsfs/room.hpp"
#include "libdsfs/layout/frame.hpp"
#include "libdsfs/math/polygon.hpp"

namespace dsfs::detail {

/// An audience's corners as they were written down, before they are placed around the central seat.
struct UnplacedAudience {
  std::string name;  ///< For messages.
  /// A plain outline is one block without a name.
  std::vector<AudienceBlock> blocks;
  /// Its headings state directions, so its corners are in our axes and not in the layout file's.
  bool states_its_axes = false;
  Warnings warnings;
};

/// Reads a table of corners, which are in order around each block. Throws InputError.
UnplacedAudience read_audience(std::string_view bytes, const std::string& file);

/// Places the corners as the layout file's positions are placed. Throws an InputError for an outline that
/// crosses itself or has no area.
std::vector<AudienceBlock> place_audience(const UnplacedAudience& audience, LayoutSettings settings,
                                          const FileFrame& layout_frame = {});

/// Seen from above.
Polygon outline_of(const AudienceBlock& block);

}  // namespace dsfs::detail
