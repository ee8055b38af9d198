#include "apps/study/tasks/options.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <cmath>
#include <functional>
#include <set>

#include "binaural/cues/sparseness.hpp"
#include "libdsfs/io/text.hpp"
#include "libdsfs/limits.hpp"
#include "libdsfs/theory/shell.hpp"
#include "libdsfs/warnings.hpp"

namespace dsfs::app {

namespace {

bool is_about_feeds(const Option& option) {
  static const std::set<std::string> names{"--feeds", "--feed-order", "--normalization", "--from", "--to"};
  return names.contains(option.name);
}

Options study_options_where(const std::function<bool(const Option&)>& wanted) {
  Options options = study_options();
  std::erase_if(options, std::not_fn(wanted));
  return options;
}

}  // namespace

Task::Inputs layout_positional(int most) {
  return {"LAYOUT",
          "A layout or venue file, or a preset: ring:12,radius=5,offset=15  sphere:480\n"
          "hemisphere:240  tdesign:7  rect:16,size=12x8  "
          "ellipse:100,axes=3x2,p=10\nellipsoid:2500,axes=6x4x3  itu:4+7+0  7.1.4,radius=3",
          1, most};
}

Options scene_options() {
  return study_options_where([](const Option& option) {
    return option.group != "Listener" && option.group != "Map" && !is_about_feeds(option);
  });
}

Options feeds_options() { return study_options_where(is_about_feeds); }

Options listener_options() {
  return study_options_where([](const Option& option) { return option.group == "Listener"; });
}

Options map_options() {
  return study_options_where([](const Option& option) { return option.group == "Map"; });
}

Option vary_option() {
  return {"--vary", "KEY=A,B,...",
          "Values of an option (without dashes) or of a preset's key or count.\nPut ';' between values that "
          "hold commas, and ';;' between or after those that hold ';'",
          "", true};
}

void warn_of_unused_feeds(const Venue& venue, Warnings& warnings) {
  if (!venue.feeds.empty())
    warnings.push_back({code_of(WarningCode::option_ignored),
                        "the venue's feeds are not used here; this result is for independent noise"});
}

Venue venue_for_search(const Arguments& arguments, Warnings& warnings) {
  Venue venue = arguments.venue();
  if (venue.feeds.empty()) return venue;
  std::string density;
  if (!venue.scene.events_per_s) {
    // The search does not need the file, so a fault in one that only the venue names costs only the density.
    try {
      if (venue.layout.loudspeakers.empty())
        throw InputError(
            "there are no loudspeakers to play `feeds` yet, so give their density with `events`");
      const std::optional<double> events_per_s =
          events_per_s_of(FedScene(scene_of(venue), venue.feeds, venue.feed_settings).scene());
      if (events_per_s) {
        venue.scene.events_per_s = rounded_density(*events_per_s);
        density = fmt::format(" that is as dense as they are, with {:g} events a second",
                              rounded_density(*events_per_s));
      }
    } catch (const InputError& error) {
      if (arguments.typed("--feeds")) throw;
      density = std::string(" that is steady, since their density cannot be measured: ") + error.what();
    }
  }
  warnings.push_back(
      {code_of(WarningCode::option_ignored),
       "a search takes at most the density from the feeds; this result is for independent noise" + density});
  venue.feeds.clear();
  venue.feed_settings = {};
  return venue;
}

Options operator+(Options first, const Options& second) {
  first.insert(first.end(), second.begin(), second.end());
  return first;
}

Options in_group(const std::string& group, Options options) {
  for (Option& option : options) option.group = group;
  return options;
}

Options only(const Options& options, const std::vector<std::string>& names) {
  Options kept = options;
  std::erase_if(kept, [&](const Option& option) {
    return std::find(names.begin(), names.end(), option.name) == names.end();
  });
  return kept;
}

IdleOptions idle(const Options& options, const std::string& when) {
  IdleOptions clauses;
  for (const Option& option : options) clauses[option.name] = when;
  return clauses;
}

IdleOptions operator+(IdleOptions first, IdleOptions second) {
  first.merge(second);
  return first;
}

std::vector<double> repeated_numbers(const Arguments& arguments, const std::string& name, Range range,
                                     const std::vector<double>& defaults) {
  if (!arguments.given(name)) return defaults;
  std::vector<double> values;
  for (const std::string& text : arguments.texts(name)) values.push_back(read_number(text, name, range));
  return values;
}

Option axis_position_option() {
  return {"--x", "X", "A seat's offset in radii; repeat for more (default: 0 to 0.9)", "", true};
}

std::vector<double> axis_positions(const Arguments& arguments) {
  auto xs = repeated_numbers(arguments, "--x", limits::coordinate_m, {0, 0.2, 0.4, 0.6, 0.8, 0.9});
  for (std::size_t i = 0; i < xs.size(); ++i) {
    if (std::abs(xs[i]) <= farthest_in_shell) continue;
    throw InputError(fmt::format("--x: {0} is not inside the shell; it must be from -{1} to {1}",
                                 quote(arguments.texts("--x")[i]), farthest_in_shell));
  }
  return xs;
}

std::vector<Vec3> seat_positions(const Arguments& arguments) {
  std::vector<Vec3> seats_m;
  for (const std::string& text : arguments.texts("--at")) {
    auto values = read_numbers(text, ',', {2, 3}, "--at", "X,Y or X,Y,Z", limits::coordinate_m);
    values.resize(3);
    seats_m.push_back(seat_in(arguments.venue(), {values[0], values[1], values[2]}));
  }
  arguments.note_use({"--rake"});
  return seats_m;
}

Options basic_options() {
  return in_group("Output", {{"--json", "", "Print one JSON object in place of the summary"},
                             {"--threads", "N", "Use at most N threads (default: all cores)"}});
}

Options output_options() {
  return in_group("Output", {{"--output", "DIR", "The folder to write to", "dsfs-out"},
                             {"--outputs", "LIST", "Of json, csv, png, svg, pdf and html; or none",
                              "json,csv,png,svg,html"}}) +
         basic_options();
}

Options folder_or_file_options(const std::string& help) {
  Options options = output_options();
  options.front().value = "DIR|FILE";
  options.front().help = help;
  return options;
}

}  // namespace dsfs::app
