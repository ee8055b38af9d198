#pragma once

#include <optional>

#include "apps/study/plot/plot.hpp"
#include "binaural/cues/verdict.hpp"
#include "binaural/feeds/density.hpp"

namespace dsfs::app {

/// A file's density over time. Lines mark that of the whole, the least with which any seat can be enveloped
/// and, if there is one, the density that would be enough.
Figure density_figure(const detail::FeedDensity& density, const std::string& file,
                      const detail::Verdict& verdict, std::optional<double> enough_events_per_s);

}  // namespace dsfs::app
