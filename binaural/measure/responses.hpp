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
  std::vector<std::string> names;   ///< Of each, for messages.
  std::vector<int> of_loudspeaker;  ///< Places in `all`; -1 for a muted loudspeaker without one.
  std::vector<std::filesystem::path> files;
  Warnings warnings;

  /// Returns its place. Throws an InputError if an ear is silent.
  int add(RoomResponse response, const std::string& name);
};

// These throw an InputError for responses that are missing, mono, silent or of mixed rates.

/// From audio files that are named like the loudspeakers, by their places or by their channels.
RoomResponses read_response_folder(const std::filesystem::path& folder, const Layout& layout);
/// From one audio file that holds those of 7.1 in 14 channels.
RoomResponses read_hesuvi_responses(const std::filesystem::path& path, const Layout& layout);
/// By direction, at one seat. `frame` tells the file's front and its central seat.
RoomResponses read_sofa_responses(const std::filesystem::path& path, const Layout& layout,
                                  const LayoutSettings& frame);

/// Whichever of those fits, with warnings of swapped ears and of lost levels.
RoomResponses read_room_responses(const std::filesystem::path& path, const Layout& layout,
                                  const LayoutSettings& frame);

/// By its extension.
bool is_audio_file(const std::filesystem::path& path);
/// Whether it starts loud and then decays, as a recording does not.
bool is_impulse_response(const RoomResponse& response, int rate_hz);

}  // namespace dsfs::detail
