#include <fmt/format.h>

#include <algorithm>

#include "apps/study/paper/paper.hpp"
#include "apps/study/paper/scenes.hpp"
#include "dsfs/curve.hpp"
#include "libdsfs/math/minimise.hpp"
#include "libdsfs/math/vector.hpp"
#include "libdsfs/theory/shell.hpp"
#include "libdsfs/warnings.hpp"

namespace dsfs::app::paper {
namespace {

using namespace detail;
using Claims = std::vector<Claim>;

/// A value that the paper derives.
Claim exact(const std::string& name, double paper, double computed) {
  return {name, Claim::about, paper, computed, 0.01};
}
/// A value that it estimates or reads from a figure.
Claim rough(const std::string& name, double paper, double computed) {
  return {name, Claim::about, paper, computed, 0.05 * std::abs(paper)};
}

Claims shell_claims() {
  const auto ideal = [](int dimensions) {
    return find_crossing([&](double beta) { return shell_field(dimensions, beta, 0.5).intensity.x; }, -0.7,
                         1.7);
  };
  const auto level_radius = [](int dimensions) {
    return find_crossing(
        [&](double x) { return shell_field(dimensions, ideal_beta(dimensions), x).level_db - 1; }, 0, 0.99);
  };
  const Scene dome = unit_scene("hemisphere:2600");
  return {exact("Circle of line sources: ψ at 0.8 R", 1,
                unit_scene("ring:100", SourceModel::line).field({0.8}).diffuseness),
          exact("Sphere of point sources: ψ at 0.8 R", 1, unit_scene("sphere:2500").field({0.8}).diffuseness),
          {"Circle of point sources: ψ at 0.5 R", Claim::below, 0.9,
           unit_scene("ring:100").field({0.5}).diffuseness},
          exact("Pair of planes: the β that cancels the intensity", 0, ideal(1)),
          exact("Circle: the β that cancels the intensity", 0.5, ideal(2)),
          exact("Sphere: the β that cancels the intensity", 1, ideal(3)),
          exact("Sphere: the β above 0 that keeps the level constant", 0.5,
                find_crossing([](double beta) { return shell_field(3, beta, 0.5).level_db; }, 0.2, 1.1)),
          rough("Circle of line sources: radius within ±1 dB, in R", 0.8, level_radius(2)),
          rough("Sphere of point sources: radius within ±1 dB, in R", 0.8, level_radius(3)),
          exact("Hemisphere: ψ at the centre", 0.5, dome.field({}).diffuseness),
          rough("Hemisphere: ψ on the floor at 0.5 R", 0.5, dome.field({0.5}).diffuseness),
          rough("Hemisphere: ψ at half the height", 0.75, dome.field({0, 0, 0.5}).diffuseness)};
}

Claims gain_claims() {
  const auto least = [](Shape shape, GainRule rule) { return least_diffuseness(shape_scene(shape, rule)); };
  const auto anisotropy_db = [](Shape shape, GainRule rule) {
    return isotropy(shape_scene(shape, rule), {}).anisotropy_db.value();
  };
  const Scene& rectangle = shape_scene(Shape::rectangle, GainRule::unity);
  const auto levels_db = isotropy(rectangle, {}).directional_intensity_db;
  const auto weakest = std::min_element(levels_db.begin(), levels_db.begin() + 25) - levels_db.begin();
  return {
      {"Ellipse, unity gains: least ψ", Claim::above, 0.8, least(Shape::ellipse, GainRule::unity)},
      exact("Ellipse, gains R: least ψ", 1, least(Shape::ellipse, GainRule::ellipsoid)),
      rough("Ellipsoid, unity gains: least ψ", 0.7, least(Shape::ellipsoid, GainRule::unity)),
      exact("Ellipsoid, gains √R³: least ψ", 1, least(Shape::ellipsoid, GainRule::ellipsoid)),
      {"Rectangle, isotropic gains: least ψ", Claim::above, 0.7,
       least(Shape::rectangle, GainRule::isotropic)},
      {"Rectangle, mode matching: least ψ", Claim::above, 0.9, least(Shape::rectangle, GainRule::mode_match)},
      {"Cuboid, gains √R³: least ψ", Claim::below, 0.9, least(Shape::cuboid, GainRule::ellipsoid)},
      {"Cuboid, mode matching: least ψ", Claim::above, 0.9, least(Shape::cuboid, GainRule::mode_match)},
      exact("Ellipse, unity gains: anisotropy in dB", 1.76, anisotropy_db(Shape::ellipse, GainRule::unity)),
      exact("Ellipse, isotropic gains: anisotropy in dB", 0,
            anisotropy_db(Shape::ellipse, GainRule::isotropic)),
      exact("Ellipse, gains R: anisotropy in dB", 1.76, anisotropy_db(Shape::ellipse, GainRule::ellipsoid)),
      rough("Ellipsoid, unity gains: anisotropy in dB", 6, anisotropy_db(Shape::ellipsoid, GainRule::unity)),
      rough("Ellipsoid, gains √R³: anisotropy in dB", 4,
            anisotropy_db(Shape::ellipsoid, GainRule::ellipsoid)),
      rough("Rectangle, unity gains: the weakest direction, in degrees from the short axis", 56,
            90 - azimuth_deg(rectangle.layout().loudspeakers[weakest].position_m))};
}

Claims design_claims() {
  Claims list;
  for (const int t : {3, 5, 7, 11}) {
    const Scene ring = unit_scene(fmt::format("ring:{}", t + 1), SourceModel::line);
    list.push_back(rough(fmt::format("Ring of {} line sources: radius with ψ ≥ 0.9, in R", t + 1),
                         design_radius(t), field_map(ring).summary.diffuse_radius_m));
  }
  for (const int t : {3, 5, 7, 11}) {
    list.push_back(rough(fmt::format("Spherical {}-design: radius with ψ ≥ 0.9, in R", t), design_radius(t),
                         field_map(unit_scene(fmt::format("tdesign:{}", t))).summary.diffuse_radius_m));
  }
  return list;
}

Claims wfs_claims() {
  const Wfs plane_waves{HUGE_VAL};
  return {rough("WFS of plane waves: ψ at 0.2 R", 0.9, wfs_field(plane_waves, 0.2).diffuseness),
          {"WFS: ψ at 0.6 R with plane waves, minus that with m = 1", Claim::below, 0,
           wfs_field(plane_waves, 0.6).diffuseness - wfs_field({}, 0.6).diffuseness},
          {"WFS: level in dB at 0.6 R with plane waves, minus that with m = 1", Claim::below, 0,
           wfs_field(plane_waves, 0.6).level_db - wfs_field({}, 0.6).level_db},
          {"Focused WFS, m = 0.5: ψ beyond the foci, at 0.6 R", Claim::below, 0.33,
           wfs_field({0.5, true}, 0.6).diffuseness}};
}

Claims cue_claims(const Head& head, Warnings& warnings) {
  double ic_threshold = 0;
  double ild_threshold = 0;
  for (const DiffuseField field : {DiffuseField::horizontal, DiffuseField::spherical}) {
    const Listener listener = listener_in(field, head);
    for (const double azimuth : {0, 30, 60, 90}) {
      const CueCurve curve = cue_curve(listener, field, azimuth);
      ic_threshold = std::max(ic_threshold, curve.ic_threshold.value_or(curve.ic.back() > 0.5 ? 1 : 0));
      ild_threshold =
          std::max(ild_threshold, curve.ild_threshold.value_or(std::abs(curve.ild_db.back()) > 1 ? 1 : 0));
      merge_warnings(warnings, curve.warnings);
    }
  }
  const Listener listener = listener_in(DiffuseField::hemispherical, head);
  // ILD grows in proportion to small rolls. Both sides together cancel the head's own asymmetry.
  const double db_per_degree =
      std::abs(hemisphere_cues(listener, 10).ild_db - hemisphere_cues(listener, -10).ild_db) / 20;
  return {rough("The ψ that keeps IC under 0.5 for all directions", 0.4, ic_threshold),
          rough("The ψ that keeps ILD under 1 dB for all directions", 0.8, ild_threshold),
          {"Hemisphere: IC", Claim::below, 0.5, hemisphere_cues(listener, 0).ic},
          rough("Hemisphere: the roll, in degrees, that gives 1 dB of ILD", 8,
                1 / std::max(db_per_degree, 1.0 / 90))};
}

}  // namespace

bool Claim::agrees() const {
  return relation == above   ? computed > paper
         : relation == below ? computed < paper
                             : std::abs(computed - paper) <= tolerance;
}

Claims claims(const Head& head, Warnings& warnings) {
  Claims all;
  for (const Claims& part :
       {shell_claims(), gain_claims(), design_claims(), wfs_claims(), cue_claims(head, warnings)})
    all.insert(all.end(), part.begin(), part.end());
  return all;
}

}  // namespace dsfs::app::paper
