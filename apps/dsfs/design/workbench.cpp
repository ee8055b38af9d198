#include "apps/dsfs/design/workbench.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <cmath>
#include <filesystem>
#include <functional>
#include <map>
#include <string>
#include <utility>
#include <vector>

#include "apps/dsfs/design/limits.hpp"
#include "apps/study/designing/designing.hpp"

namespace dsfs::designer {

namespace {

std::string parameter(const Question& question, const std::string& name) {
  const auto found = question.parameters.find(name);
  return found == question.parameters.end() ? "" : found->second;
}

Json to_json(Vec3 point) { return {{"x", point.x}, {"y", point.y}, {"z", point.z}}; }

void append(std::string& bytes, const std::vector<float>& values) {
  bytes.append(reinterpret_cast<const char*>(values.data()), values.size() * sizeof(float));
}

Json warnings_json(const Warnings& warnings) {
  Json list = Json::array();
  for (const Warning& warning : warnings)
    list.push_back({{"code", warning.code}, {"message", spell_settings(warning.message, Spelling::labels)}});
  return list;
}

Json fields_of(const Result& result) {
  Json fields = Json::parse(result.json);
  fields["warnings"] = warnings_json(result.warnings);
  return fields;
}

Json venue_with_geometry(const WrittenVenue& written) {
  return {{"venue", Json::parse(written.json)}, {"geometry", written.geometry}};
}

/// A venue keeps no trace of doubts about the file that it came from, so they travel beside it.
Json venue_fields(const WrittenVenue& written, const Warnings& about_file) {
  Json fields = venue_with_geometry(written);
  fields["warnings"] = warnings_json(about_file);
  return fields;
}

Json quantity_json(const Quantity& one) {
  return {{"name", one.name}, {"label", one.label},       {"unit", one.unit},      {"low", one.low},
          {"high", one.high}, {"decimals", one.decimals}, {"colours", one.colours}};
}

Json tables() {
  Json json;
  for (const Option& one : study_options()) {
    json["options"].push_back({{"name", one.name},
                               {"key", one.key()},
                               {"value", one.value},
                               {"help", one.help},
                               {"fallback", one.fallback},
                               {"group", one.group},
                               {"unit", one.unit},
                               {"common", one.common}});
  }
  for (const Quantity& one : quantities()) json["quantities"].push_back(quantity_json(one));
  json["materials"] = material_names();
  json["held_file_bytes"] = limits::held_file_bytes;
  json["body_bytes"] = limits::body_bytes;
  return json;
}

/// Where the grid, the audience and the aims lie, in the room's axes.
Json map_geometry(const Result& result) {
  const Map& map = result.map.value();
  const auto side = static_cast<std::size_t>(map.settings.grid_points);
  const auto [low, high] = map.settings.extent.value();
  Json json{{"side", side},
            {"corners",
             {to_json(map.position_m(0)), to_json(map.position_m(side - 1)),
              to_json(map.position_m(side * (side - 1)))}},
            {"audience", Json::array()}};
  // From 0 to 1 along the grid's two axes.
  for (const Vec2& corner : map.settings.audience_m)
    json["audience"].push_back(
        {(corner.x - low.x) / (high.x - low.x), (corner.y - low.y) / (high.y - low.y)});
  for (const Loudspeaker& one : result.layout.loudspeakers)
    json["played"][std::to_string(one.channel)] = {{"gain", one.gain},
                                                   {"aim", to_json(one.aim.value_or(Vec3{}))}};
  return json;
}

/// The parameters that are options.
TypedOptions options_in(const Question& question) {
  TypedOptions options;
  for (const auto& [name, text] : question.parameters) {
    if (name.starts_with("--")) options[name] = {text};
  }
  return options;
}

Json venue_in(const std::string& file) {
  return venue_with_geometry(write_venue(parse_study(file, "venue.dsfs")));
}

/// The page's seats are points of the mapped plane, which already holds the rake.
Study without_rake(Study study) {
  if (study.scene.room) study.scene.room->rake_deg = study.map.rake_deg;
  set_options(study, {{"--rake", {""}}});
  return study;
}

[[noreturn]] void refuse_file(const std::string& path) {
  throw InputError(
      fmt::format("'{}' is neither a known name nor a file of the designer's command line. "
                  "To use a file, start dsfs design with it, or with the venue that names it",
                  path));
}

double rms(const std::vector<float>& samples) {
  return std::sqrt(std::inner_product(samples.begin(), samples.end(), samples.begin(), 1e-30) /
                   static_cast<double>(samples.size()));
}

/// Pink noise, in grains if the study's sound is sparse.
std::string signal_for(const Study& study) {
  // Four seconds must hold some grains, and denser ones than these sound steady.
  constexpr double fewest_per_s = 1;
  constexpr double most_per_s = 5000;
  const double events_per_s = study.scene.events_per_s.value_or(HUGE_VAL);
  if (events_per_s > most_per_s) return "pink";
  return "grains:" + std::to_string(std::lround(std::max(events_per_s, fewest_per_s)));
}

}  // namespace

Workbench::Workbench(const Study& start, TypedOptions run_options, bool is_fresh)
    : run_options_(std::move(run_options)) {
  const Result first = run_task("map", start, {{"--outputs", {"none"}}, {"--grid", {"15"}}}, {});
  start_ = venue_fields(write_venue(start), first.layout.warnings);
  const Study as_on_page = parse_study(start_["venue"].dump(), "venue.dsfs");
  readable_ = files_of(as_on_page);
  start_["files"] = files_of(checked(as_on_page));
  start_.update(tables());
  start_["is_fresh"] = is_fresh;
}

void Workbench::require_readable(const std::vector<std::string>& paths) const {
  for (const std::string& path : paths) {
    if (!is_held(path) && std::find(readable_.begin(), readable_.end(), path) == readable_.end())
      refuse_file(path);
  }
}

/// Every study from the page passes here before a task can read a file for it.
Study Workbench::checked(Study study) const {
  if (names_layout_file(study)) refuse_file(study.layout);
  require_readable(files_of(study));
  // Other tasks' options, such as --signal, can name files too.
  std::erase_if(study.typed, [](const auto& typed) {
    return std::none_of(study_options().begin(), study_options().end(),
                        [&](const Option& one) { return one.name == typed.first; });
  });
  if (!study.loudspeakers) study = parse_study(format_venue(study, true), "venue.dsfs");
  if (study.loudspeakers.value().loudspeakers.size() > limits::loudspeakers)
    throw InputError(
        fmt::format("the designer takes at most {} loudspeakers; dsfs map takes more", limits::loudspeakers));
  if (study.map.grid_points > limits::grid_points)
    throw InputError(fmt::format("--grid: the designer takes at most {} points a side; dsfs map takes more",
                                 limits::grid_points));
  return study;
}

Study Workbench::study_in(const Question& question) const {
  return checked(parse_study(question.body, "venue.dsfs"));
}

Result Workbench::run_task(const std::string& task, Study study, TypedOptions options,
                           const Progress& progress) const {
  options.insert(run_options_.begin(), run_options_.end());
  return run({.task = task,
              .options = std::move(options),
              .studies = {std::move(study)},
              .in_memory = true,
              .progress = progress});
}

Answer Workbench::start(const Question& /*question*/) const { return {start_}; }

Answer Workbench::open(const Question& question) const {
  const std::string name = std::filesystem::path(parameter(question, "name")).filename().string();
  const Study study = name.empty() ? Study{.layout = question.body} : parse_study(question.body, name);
  const Study readable = checked(study);
  // checked() writes a preset out, and so loses the warnings about the options that came with it.
  Warnings warnings = write_venue(study).warnings;
  if (study.loudspeakers)
    warnings.insert(warnings.end(), study.loudspeakers->warnings.begin(), study.loudspeakers->warnings.end());
  Json fields = venue_fields(write_venue(readable), warnings);
  fields["has_options"] = !study.typed.empty() || name.ends_with(".dsfs");
  return {fields};
}

Answer Workbench::set(const Question& question) const {
  Study study = study_in(question);
  const TypedOptions options = options_in(question);
  // Replacing a room may read the new one's model.
  Study only_new;
  set_options(only_new, options);
  require_readable(files_of(only_new));
  set_options(study, options);
  const WrittenVenue written = write_venue(checked(study));
  return {venue_fields(written, written.warnings)};
}

Answer Workbench::map(const Question& question) const {
  Study study = study_in(question);
  if (const std::string coarse = parameter(question, "grid"); !coarse.empty())
    set_options(study, {{"--grid", {coarse}}});
  const Result result = run_task("map", checked(study), {{"--outputs", {"none"}}}, question.progress);
  Answer answer{fields_of(result)};
  answer.fields.update(map_geometry(result));
  add_outlines(study, result.map.value().settings, answer.fields);
  add_aims_and_curves(study, answer.fields);
  const std::vector<Quantity> mapped = quantities_of(result.map.value());
  answer.fields["further_quantities"] = Json::array();
  for (std::size_t q = quantities().size(); q < mapped.size(); ++q)
    answer.fields["further_quantities"].push_back(quantity_json(mapped[q]));
  const std::vector<MapPoint>& points = result.map.value().points;
  for (const Quantity& quantity : mapped) {
    std::vector<float> layer(points.size());
    std::transform(points.begin(), points.end(), layer.begin(), quantity.of);
    append(answer.bytes, layer);
  }
  append(answer.bytes, enveloped_edge_layer(study, result.map.value()));
  return answer;
}

Answer Workbench::advise(const Question& question) const {
  return {Json::parse(run_task("map", study_in(question), {{"--outputs", {"none"}}, {"--advice", {"true"}}},
                               question.progress)
                          .json)};
}

/// The optimiser or the planner, with those of the page's options that steer it.
Result Workbench::search(const std::string& task, const Question& question) const {
  TypedOptions options = options_in(question);
  std::erase_if(options, [](const auto& option) {
    return option.first != "--free" && option.first != "--count" && option.first != "--source" &&
           option.first != "--length" && option.first != "--splay";
  });
  options["--outputs"] = {"json"};
  return run_task(task, study_in(question), options, [&, lane = parameter(question, "lane")](double done) {
    question.progress(done);
    const std::scoped_lock lock(guard_);
    if (done_by_lane_.size() > 100) done_by_lane_.clear();
    done_by_lane_[lane] = done;
  });
}

Answer Workbench::progress(const Question& question) const {
  const std::scoped_lock lock(guard_);
  const auto found = done_by_lane_.find(parameter(question, "of"));
  return {{{"done", found == done_by_lane_.end() ? 0 : found->second}}};
}

Answer Workbench::optimize(const Question& question) const {
  const Result result = search("optimize", question);
  Answer answer{fields_of(result)};
  if (result.files.contains("optimized.dsfs"))
    answer.fields.update(venue_in(result.files.at("optimized.dsfs")));
  return answer;
}

Answer Workbench::plan(const Question& question) const {
  const Result result = search("plan", question);
  Answer answer{fields_of(result)};
  for (Json& one : answer.fields["plans"])
    one.update(venue_in(result.files.at("plan_" + one["count"].dump() + ".dsfs")));
  return answer;
}

Answer Workbench::fit(const Question& question) const {
  return {venue_fields(write_venue(fitted_to_room(study_in(question))), {})};
}

/// Keeps a file in memory, within the limit on all of them, and returns its path.
std::string Workbench::keep(const std::string& name, const std::string& bytes) const {
  constexpr std::size_t bookkeeping_bytes = 1024;  // Even empty files must reach the limit.
  const std::scoped_lock lock(guard_);
  if (held_bytes_ + bytes.size() > limits::held_bytes)
    throw InputError(fmt::format(
        "the designer holds at most {} MiB of dropped files; download the archive and start it again",
        limits::held_bytes >> 20));

  held_bytes_ += bytes.size() + bookkeeping_bytes;
  return hold_dropped(name, bytes);
}

Answer Workbench::hold(const Question& question) const {
  const std::string path = keep(parameter(question, "name"), question.body);
  const DroppedFile file = identify_dropped(path, question.body);
  Json fields{{"path", path}, {"option", file.option}};
  if (file.seat_m) fields["seat_m"] = to_json(*file.seat_m);
  return {fields};
}

Answer Workbench::probe(const Question& question) const {
  return {Json::parse(run_task("probe", without_rake(study_in(question)),
                               {{"--at", {parameter(question, "at")}}}, question.progress)
                          .json)};
}

/// The seat and then the central seat, each with the same rms level, unless sparse sound would then clip.
Answer Workbench::listen(const Question& question) const {
  constexpr double level = 0.05;  // -26 dBFS leaves room for the peaks of noise at the louder ear.
  const Study study = without_rake(study_in(question));
  Answer answer;
  for (const std::string& seat : {parameter(question, "at"), std::string("0,0")}) {
    TypedOptions options{{"--at", {seat}}, {"--seconds", {"4"}}};
    if (study.feeds.empty()) options["--signal"] = {signal_for(study)};
    Result result = run_task("render", study, options, question.progress);
    const auto [lowest, highest] = std::minmax_element(result.samples.begin(), result.samples.end());
    const auto gain =
        static_cast<float>(std::min(level / rms(result.samples), 1.0 / std::max(-*lowest, *highest)));
    for (float& sample : result.samples) sample *= gain;
    answer.fields["frames"].push_back(result.samples.size() / 2);
    answer.fields["sample_rate_hz"] = Json::parse(result.json)["sample_rate_hz"];
    append(answer.bytes, result.samples);
  }
  return answer;
}

Answer Workbench::download(const Question& question) const {
  const Study study = study_in(question);
  const std::string name = parameter(question, "name");
  if (name == "venue.dsfs" || name == "venue.zip") {
    // Only what can be mapped leaves the page.
    static_cast<void>(
        run_task("map", study, {{"--outputs", {"none"}}, {"--grid", {"2"}}}, question.progress));
    const std::vector<std::string> paths = files_of(study);
    if (name == "venue.dsfs" && std::any_of(paths.begin(), paths.end(), is_held))
      throw InputError(
          "this venue needs files that were dropped on the page; download the Archive, which has them");
    return {{{"warnings", Json::array()}}, name == "venue.zip" ? archive_of(study) : format_venue(study)};
  }
  const bool is_layout = name == "layout.csv" || name == "layout.json" || name == "layout.yaml";
  if (!is_layout && name != "report.html") throw InputError("there is no such download");
  const Result result = is_layout ? run_task("layout", study, {{"--output", {name}}}, question.progress)
                                  : run_task("map", study, {{"--outputs", {"html"}}}, question.progress);
  return {fields_of(result), result.files.at(name)};
}

Answer Workbench::answer(const Question& question) const {
  static const std::map<std::string, Answer (Workbench::*)(const Question&) const> actions{
      {"start", &Workbench::start}, {"open", &Workbench::open},         {"set", &Workbench::set},
      {"map", &Workbench::map},     {"advise", &Workbench::advise},     {"optimize", &Workbench::optimize},
      {"probe", &Workbench::probe}, {"listen", &Workbench::listen},     {"download", &Workbench::download},
      {"plan", &Workbench::plan},   {"progress", &Workbench::progress}, {"fit", &Workbench::fit},
      {"hold", &Workbench::hold}};
  if (question.action == "stop") return {};  // It only supersedes the work in its lane.
  if (!actions.contains(question.action)) throw InputError("there is no such action");
  return (this->*actions.at(question.action))(question);
}

}  // namespace dsfs::designer
