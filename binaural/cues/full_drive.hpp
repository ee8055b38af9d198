#pragma once

#include <optional>
#include <vector>

#include "dsfs/scene.hpp"

namespace dsfs::detail {

/// Returns each loudspeaker's limit, in the layout's order: its own, or else that of its balloon's file.
std::vector<std::optional<double>> max_spls_db(const Scene& scene);

/// A scene whose gains are all raised until the first loudspeaker reaches its limit.
struct FullDrive {
  double central_spl_db = 0;  ///< A seat's `spl_db` is this plus its `level_db`.
  int limiting_channel = 0;   ///< The first one, if several reach their limits together.
};

/// Returns nothing unless every loudspeaker that sounds has a limit, and nothing for WFS. It then adds a
/// warning if any of them has one.
std::optional<FullDrive> full_drive_of(const Scene& scene, Warnings& warnings);

}  // namespace dsfs::detail
