#include <fmt/format.h>
#include <tbb/parallel_for.h>

#include "apps/study/core/describe.hpp"
#include "apps/study/figures/cue_figures.hpp"
#include "apps/study/output/outputs.hpp"
#include "apps/study/output/results.hpp"
#include "apps/study/tasks/options.hpp"
#include "libdsfs/warnings.hpp"

namespace dsfs::app {
namespace {

std::string threshold_text(std::optional<double> threshold, bool diffuse_field_passes) {
  return threshold ? "ψ ≥ " + fixed(*threshold, 3) : diffuse_field_passes ? "any ψ" : "not at ψ = 1";
}

Outcome run_curve(Arguments& arguments) {
  const auto field =
      arguments.value("--field").among<DiffuseField>({{"2d", DiffuseField::horizontal},
                                                      {"3d", DiffuseField::spherical},
                                                      {"hemisphere", DiffuseField::hemispherical}});
  const auto azimuths_deg = repeated_numbers(arguments, "--azimuth", {-360, 360}, {0, 30, 60, 90});
  const double elevation_deg = arguments.number("--elevation", {-90, 90});
  Outputs outputs(arguments.destination());
  arguments.imply("--reference", field == DiffuseField::horizontal ? "2d" : "3d");
  const Listener listener = listener_of(arguments.hearing());
  const ListenerSettings& jnd = listener.settings();
  std::vector<CueCurve> curves(azimuths_deg.size());
  tbb::parallel_for(std::size_t{0}, curves.size(), [&](std::size_t i) {
    curves[i] = cue_curve(listener, field, azimuths_deg[i], elevation_deg);
  });

  Outcome outcome;
  Json records;
  std::vector<std::vector<std::string>> rows{
      {"azimuth", fmt::format("IC ≤ {:g}", jnd.ic_jnd), fmt::format("|ILD| ≤ {:g} dB", jnd.ild_jnd_db)}};
  for (std::size_t i = 0; i < curves.size(); ++i) {
    const CueCurve& curve = curves[i];
    outcome.fields["curves"].push_back({{"azimuth_deg", azimuths_deg[i]},
                                        {"diffuseness", curve.diffuseness},
                                        {"ic", curve.ic},
                                        {"ild_db", curve.ild_db},
                                        {"ic_threshold", number_or_null(curve.ic_threshold)},
                                        {"ild_threshold", number_or_null(curve.ild_threshold)}});
    for (std::size_t k = 0; k < curve.ic.size(); ++k) {
      records.push_back({{"azimuth_deg", azimuths_deg[i]},
                         {"diffuseness", curve.diffuseness[k]},
                         {"ic", curve.ic[k]},
                         {"ild_db", curve.ild_db[k]}});
    }
    rows.push_back({fmt::format("{:g}°", azimuths_deg[i]),
                    threshold_text(curve.ic_threshold, Verdict(jnd).ic_passes(curve.ic.back())),
                    threshold_text(curve.ild_threshold, Verdict(jnd).ild_passes(curve.ild_db.back()))});
    merge_warnings(outcome.warnings, curve.warnings);
  }
  const std::string name = fmt::format("{} field · {}", arguments.text("--field"), describe(listener.head()));
  outputs.add("curve.json", to_json_file(outcome, arguments));
  outputs.add("curve.csv", records_to_csv(records));
  outputs.add_figures({{"curve", diffuseness_plots(name, azimuths_deg, curves, jnd), 2}});
  outcome.text =
      fmt::format("{}\n{}The diffuse field alone has IC {} and ILD {} dB.\n{}", name, format_table(rows),
                  fixed(curves[0].ic.back(), 3), fixed(curves[0].ild_db.back(), 2), outputs.commit());
  return outcome;
}

}  // namespace

Command curve_command() {
  Options listener = listener_options();
  std::erase_if(listener,
                [](const Option& option) { return option.name == "--turn" || option.name == "--face"; });
  for (Option& option : listener) {
    if (option.name == "--yaw") option.help = "The head's orientation, to the left (default: 0)";
    if (option.name != "--reference") continue;
    option.help += " (default: 2d for --field 2d, else 3d)";
    option.fallback.clear();
  }
  return {"curve",
          "Give IC and ILD against diffuseness, for a plane wave in a diffuse field",
          {"curve --field 2d --azimuth 30 --azimuth 90", "curve --field hemisphere --roll 8 --hrtf sphere"},
          {},
          Options{{"--field", "2d|3d|hemisphere", "The diffuse field", "2d"},
                  {"--azimuth", "A", "The plane wave's azimuth; repeat for more (default: 0, 30, 60, 90)", "",
                   true},
                  {"--elevation", "E", "Its elevation (degrees)", "0"}} +
              listener + output_options(),
          run_curve};
}

}  // namespace dsfs::app
