#pragma once

#include "apps/study/plot/plot.hpp"
#include "dsfs/curve.hpp"

namespace dsfs::app {

struct CueLine {
  std::string label;
  std::vector<double> x;
  std::vector<double> ic;
  std::vector<double> ild_db;
};

/// Two plots, of IC and of ILD, with their JNDs. `what` ends their titles.
std::vector<Plot> cue_plots(const std::string& what, const std::string& subtitle, const Axis& x,
                            const std::vector<CueLine>& curves, const ListenerSettings& listener);

/// The same against diffuseness.
std::vector<Plot> diffuseness_plots(const std::string& subtitle, const std::vector<double>& azimuths_deg,
                                    const std::vector<CueCurve>& curves, const ListenerSettings& listener);

Axis band_axis(const BandCues& bands);

/// The same against the bands' centres.
std::vector<Plot> band_plots(const std::string& what, const std::string& subtitle, const BandCues& bands,
                             const ListenerSettings& listener);

}  // namespace dsfs::app
