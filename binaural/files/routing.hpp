#pragma once

#include "binaural/files/audio_file.hpp"
#include "dsfs/audio.hpp"

namespace dsfs::detail {

/// How a multichannel file reaches a layout's loudspeakers.
struct Routing {
  std::vector<int> channels;  ///< For each loudspeaker, the file's channel, from 0.
  Scene scene;                ///< With the gains that are still to be applied.
  Warnings warnings;
};

/// Throws an InputError if the channels do not fit.
Routing route_feeds(const AudioReader& file, const Scene& scene, FeedOrder order);

/// The comment by which a file of our own feeds is recognised.
std::string feeds_comment(const Scene& scene);

}  // namespace dsfs::detail
