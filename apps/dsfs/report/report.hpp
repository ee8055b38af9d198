#pragma once

#include "apps/dsfs/cli/outputs.hpp"
#include "dsfs/audio.hpp"

namespace dsfs::app {

/// A map with what it was made from.
struct MapRun {
  const Arguments& arguments;
  const Scene& scene;
  const Listener& listener;
  const Map& map;
  std::optional<FedScene> fed;
};

/// One page that works offline. `pngs` are the rendered `figures`.
std::string report_page(const MapRun& run, const std::vector<Figure>& figures,
                        const std::vector<std::string>& pngs);

/// HTML: what limits the layout, and what other sources or gains would give. Computes more maps.
std::string advice_section(const MapRun& run);

/// Adds map.csv, the figures and report.html, as far as they are wanted.
void add_map_files(const MapRun& run, Outputs& outputs);

/// A few lines for the terminal.
std::string map_summary_text(const MapRun& run);

}  // namespace dsfs::app
