#include "apps/study/figures/cue_figures.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <cmath>

namespace dsfs::app {

std::vector<Plot> cue_plots(const std::string& what, const std::string& subtitle, const Axis& x,
                            const std::vector<CueLine>& curves, const ListenerSettings& listener) {
  Plot ic{"IC " + what, x, {"interaural coherence", 0, 1.02}, subtitle};
  Plot ild{"ILD " + what,
           x,
           {"level difference (dB), left over right", -2 * listener.ild_jnd_db, 2 * listener.ild_jnd_db},
           subtitle};
  for (const CueLine& curve : curves) {
    ic.add_curve(curve.label, curve.x, curve.ic);
    ild.add_curve(curve.label, curve.x, curve.ild_db);
    for (const double value : curve.ild_db)
      ild.y = {ild.y.label, std::min(ild.y.start, 1.1 * value), std::max(ild.y.end, 1.1 * value)};
  }
  ic.add_thresholds("JND", {listener.ic_jnd});
  ild.add_thresholds("JND", {-listener.ild_jnd_db, listener.ild_jnd_db});
  return {ic, ild};
}

std::vector<Plot> diffuseness_plots(const std::string& subtitle, const std::vector<double>& azimuths_deg,
                                    const std::vector<CueCurve>& curves, const ListenerSettings& listener) {
  std::vector<CueLine> lines(curves.size());
  for (std::size_t i = 0; i < curves.size(); ++i)
    lines[i] = {fmt::format("wave from {:g}°", azimuths_deg[i]), curves[i].diffuseness, curves[i].ic,
                curves[i].ild_db};
  return cue_plots("against diffuseness", subtitle, {"the diffuse field's share ψ", 0, 1}, lines, listener);
}

Axis band_axis(const BandCues& bands) {
  return {"band centre (Hz)", bands.centre_hz.front() / 1.1, bands.centre_hz.back() * 1.1, true};
}

std::vector<Plot> band_plots(const std::string& what, const std::string& subtitle, const BandCues& bands,
                             const ListenerSettings& listener) {
  return cue_plots(what, subtitle, band_axis(bands), {{"", bands.centre_hz, bands.ic, bands.ild_db}},
                   listener);
}

}  // namespace dsfs::app
