#pragma once

#include "apps/study/output/outputs.hpp"
#include "apps/study/report/advice.hpp"
#include "apps/study/report/answer.hpp"
#include "binaural/measure/measure.hpp"

namespace dsfs::app {

/// One page that works offline. `pngs` are the rendered `figures`.
/// The first figure is the main map. The one that is called "layout" is the plan and section.
std::string report_page(const MapRun& run, const Advice& advice, const std::vector<Figure>& figures,
                        const std::vector<std::string>& pngs);

/// Adds map.csv, the figures and report.html, as far as they are wanted.
void add_map_files(const MapRun& run, const Advice& advice, Outputs& outputs);

/// A few lines for the terminal.
std::string map_summary_text(const MapRun& run, const std::string& reason, const Advice& advice);

/// A measured room, and perhaps its prediction.
struct Measured {
  std::string name;
  ListenerSettings listener;
  RoomMeasurement room;
  std::optional<Seat> predicted;
};

Json to_json(const Measured& result);
std::string measurement_text(const Measured& result);
void add_measurement_files(const Measured& result, const Warnings& warnings, Outputs& outputs);

}  // namespace dsfs::app
