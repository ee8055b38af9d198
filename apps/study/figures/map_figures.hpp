#pragma once

#include "apps/study/plot/plot.hpp"
#include "dsfs/map.hpp"

namespace dsfs::app {

/// The floor plan has the front at the top and the left on the left. This gives a plane's point in the
/// order of the plot's axes, and back.
Vec2 plot_position(Plane plane, Vec2 point);

/// Equal axes in metres for the resolved settings' plane.
Plot plane_plot(const MapSettings& settings, const std::string& title);
void add_loudspeakers(Plot& plot, const Layout& layout, const MapSettings& settings);

/// The walls in a resolved plane, with all beyond them greyed out.
void add_walls(Plot& plot, const Scene& scene, const MapSettings& settings, bool by_material = false);
/// The columns to scale, with their curves, as they are seen at a right angle to a resolved plane.
void add_columns(Plot& plot, const Scene& scene, const MapSettings& settings);

/// Greys out a floor plan beyond this distance from the origin.
Series mask_beyond(double radius_m, const std::string& label);

/// The plots of one map. Keeps references to its arguments; the plots do not.
class MapPlots {
 public:
  MapPlots(const Map& map, const Scene& scene, std::string subtitle)
      : map_(map), scene_(scene), subtitle_(std::move(subtitle)) {}

  /// Of a quantity, by its name.
  [[nodiscard]] Plot coloured(const std::string& quantity, const ListenerSettings& listener = {}) const;
  /// The enveloped seats, those that are only sweet, and the cue that fails at the others.
  [[nodiscard]] Plot verdict(const ListenerSettings& listener) const;
  /// One figure for each, the verdict first.
  [[nodiscard]] std::vector<Figure> figures(const ListenerSettings& listener) const;

  [[nodiscard]] Raster raster(const std::string& quantity) const;

 private:
  /// `veil` is the opacity of the grey over all that is outside the audience.
  void add_surroundings(Plot& plot, const ListenerSettings& listener, double veil) const;
  [[nodiscard]] Series intensity_arrows() const;

  const Map& map_;
  const Scene& scene_;
  std::string subtitle_;
};

/// The text, after the name of this block if the map has blocks.
std::string block_title(const Map& map, std::size_t block, const std::string& text);

/// Adds the verdict's plot for each block of the map.
void add_verdict_plots(const Map& map, const Scene& scene, const std::string& subtitle,
                       const ListenerSettings& listener, Figure& figure);

}  // namespace dsfs::app
