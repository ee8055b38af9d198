#include <fmt/format.h>

#include <algorithm>
#include <utility>

#include "apps/study/figures/cue_figures.hpp"
#include "apps/study/figures/layout_figures.hpp"
#include "apps/study/output/outputs.hpp"
#include "apps/study/output/results.hpp"
#include "apps/study/tasks/options.hpp"
#include "binaural/cues/listener_model.hpp"
#include "binaural/head/mysofa_reader.hpp"
#include "libdsfs/math/sampling.hpp"
#include "libdsfs/math/vector.hpp"
#include "libdsfs/warnings.hpp"

namespace dsfs::app {
namespace {

/// The share of the directions that are within 15 degrees of a measured one.
double coverage(const Head& head, const std::vector<Vec3>& directions) {
  constexpr double near_deg = 15.001;
  const auto is_near = [&](Vec3 direction) { return head.model().gap_deg(direction, near_deg) <= near_deg; };
  return static_cast<double>(std::count_if(directions.begin(), directions.end(), is_near)) /
         static_cast<double>(directions.size());
}

Figure head_figure(const Listener& listener, const BandCues& diffuse) {
  const Head& head = listener.head();
  Path directions;
  for (const auto& one : head.model().set().measurements)
    directions.push_back({azimuth_deg(one.direction), elevation_deg(one.direction)});
  Figure figure{"hrtf", band_plots("in a diffuse field", head.name(), diffuse, listener.settings()), 3};
  Plot& plot = *figure.plots.insert(figure.plots.begin(), direction_plot("Measured directions"));
  plot.subtitle = head.name();
  plot.series.push_back(
      {"", {directions}, {series_colour(0), directions.size() > 5000 ? 0.3 : 1}, Mark::dots});
  return figure;
}

/// Returns the summary's line.
std::string check_players(const std::string& file, Outcome& outcome) {
  const PlayerSupport support = check_with_libmysofa(file);
  outcome.fields["libmysofa"] = std::array{"correct", "refused", "wrong"}.at(support.outcome);
  if (support.outcome == PlayerSupport::correct)
    return "Players        that use libmysofa load it correctly\n";
  const char* const fate = support.outcome == PlayerSupport::refused ? "refuse it" : "load it wrongly";
  outcome.warnings.push_back(
      {code_of(WarningCode::hrtf_libmysofa),
       fmt::format("{}: players that use this version of libmysofa {}: {}. dsfs reads it correctly", file,
                   fate, support.cause)});
  return fmt::format("Players        that use libmysofa {}\n", fate);
}

Outcome run_hrtf(const Arguments& arguments) {
  if (!arguments.positionals.empty() && arguments.given("--hrtf"))
    arguments.reject("--hrtf", "names a second head");
  Outputs outputs(arguments.destination());
  ListenerSettings settings = arguments.hearing().settings;
  const bool spherical = std::exchange(settings.reference, IldReference::none) == IldReference::spherical;
  const std::string name =
      arguments.positionals.empty() ? arguments.text("--hrtf") : arguments.positionals[0];
  const Head head = head_named(name);
  const Listener listener(head, settings);
  const auto directions = diffuse_directions(spherical ? DiffuseField::spherical : DiffuseField::horizontal);
  const BandCues diffuse = listener.model().cues_of(diffuse_spectra(head.model(), directions));
  const double horizon = coverage(head, ring_directions(360));
  const double sphere = coverage(head, fibonacci_directions(2000));

  Outcome outcome{{{"name", head.name()},
                   {"directions", head.directions()},
                   {"sample_rate_hz", head.sample_rate_hz()},
                   {"horizon_coverage", horizon},
                   {"sphere_coverage", sphere},
                   {"diffuse_ic", mean(diffuse.ic)},
                   {"diffuse_ild_db", mean(diffuse.ild_db)},
                   {"bands", to_json(diffuse)}},
                  "",
                  head.warnings()};
  merge_warnings(outcome.warnings, listener.model().check_directions(directions, "a diffuse field"));
  if (sphere < 0.99) {
    outcome.warnings.push_back(
        {code_of(WarningCode::hrtf_partial),
         fmt::format("{} covers {:.0f} % of the sphere and {:.0f} % of the horizon; runs that "
                     "need other directions will warn",
                     head.name(), 100 * sphere, 100 * horizon)});
  }
  const std::string players = name == "kemar" || name == "sphere" ? "" : check_players(name, outcome);
  if (outputs.wants_figures()) outputs.add_figures({head_figure(listener, diffuse)});
  outcome.text = fmt::format(
      "{}\nDirections     {}, at {:g} Hz\nCoverage       {:.0f} % of the horizon and {:.0f} % of the sphere, "
      "within 15°\n"
      "Diffuse field  IC {:.3f}, ILD {} dB ({})\n{}",
      head.name(), head.directions(), head.sample_rate_hz(), 100 * horizon, 100 * sphere, mean(diffuse.ic),
      fixed(mean(diffuse.ild_db), 2), spherical ? "3D" : "horizontal", players + outputs.commit());
  return outcome;
}

}  // namespace

Command hrtf_command() {
  return {"hrtf",
          "Check a head: its coverage, its diffuse-field cues and its oddities",
          {"hrtf", "hrtf head.sofa --reference 3d --json"},
          {"HEAD", "kemar (the default), sphere or a SOFA file", 0},
          only(listener_options(), {"--hrtf", "--bands", "--reference"}) + output_options(),
          run_hrtf};
}

}  // namespace dsfs::app
