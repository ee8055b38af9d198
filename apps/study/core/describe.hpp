#pragma once

#include <string>

#include "apps/study/core/sizes.hpp"
#include "dsfs/listener.hpp"

namespace dsfs::app {

/// Its file's name.
std::string describe(const Head& head);
/// "WFS, m = 2"
std::string describe(const Wfs& wfs);
/// "ring:12 · line sources · kemar"
std::string describe(const Scene& scene, const Listener* listener = nullptr);

/// "worst of 12 yaws", for a colour bar.
std::string describe_yaws_briefly(const ListenerSettings& listener);

/// "typical", or "mixed" if the loudspeakers differ.
std::string describe_directivity(const Scene& scene);

/// "the worst of 12 head orientations"
std::string describe_yaws(const ListenerSettings& listener);

}  // namespace dsfs::app
