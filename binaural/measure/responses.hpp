#pragma once

#include <array>
#include <filesystem>

#include "dsfs/layout.hpp"

namespace dsfs::detail {

/// The left and the right ear's response to one loudspeaker.
using RoomResponse = std::array<std::vector<float>, 2>;

struct RoomResponses {
  int rate_hz = 0;
  std::vector<RoomResponse> all;    ///< Also those that the layout does not use.
  std::vector<int> of_loudspeaker;  ///< Places in `all`; -1 for a muted loudspeaker without one.
  std::vector<std::filesystem::path> files;
  Warnings warnings;
};

/// From a folder of audio files that are named like the loudspeakers or by their channels, or from a SOFA
/// file, by direction. Throws an InputError for responses that are missing, mono, silent or of mixed rates.
RoomResponses read_room_responses(const std::filesystem::path& path, const Layout& layout);

}  // namespace dsfs::detail
