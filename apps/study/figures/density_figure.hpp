#pragma once

#include <optional>

#include "apps/study/plot/plot.hpp"
#include "binaural/feeds/density.hpp"

namespace dsfs::app {

/// A file's density over time, beside that of the whole and, if there is one, the density that would be
/// enough.
Figure density_figure(const detail::FeedDensity& density, const std::string& file,
                      std::optional<double> enough_events_per_s);

}  // namespace dsfs::app
