#include <fmt/format.h>

#include <algorithm>
#include <array>
#include <filesystem>
#include <set>

#include "apps/study/core/audience.hpp"
#include "apps/study/core/option_row.hpp"
#include "apps/study/core/room_replacement.hpp"
#include "apps/study/core/study_files.hpp"
#include "apps/study/core/venue_file.hpp"
#include "libdsfs/formats/entries.hpp"
#include "libdsfs/formats/formats.hpp"
#include "libdsfs/io/table.hpp"
#include "libdsfs/io/text.hpp"
#include "libdsfs/layout/decoder.hpp"
#include "libdsfs/layout/names.hpp"
#include "libdsfs/layout/presets.hpp"
#include "libdsfs/layout/review.hpp"
#include "libdsfs/warnings.hpp"

namespace dsfs::app {
namespace {

constexpr std::array own_keys{"format_version", "name",      "layout",           "loudspeakers",
                              "subwoofers",     "imaginary", "ambisonic_decoder"};

std::vector<std::string> texts_of(const Entry& list) {
  std::vector<std::string> texts;
  for (const Entry& item : list.items()) texts.push_back(item.text());
  return texts;
}

bool lists_blocks(const Entry& entry) {
  return entry.is("audience") && entry.node().kind == TreeNode::list && !entry.items().empty() &&
         entry.items().front().node().kind == TreeNode::map;
}

/// Each corner is written as {block: stalls, x: 1, y: 2, z: 0}. The first one tells whether they have
/// heights.
std::vector<AudienceBlock> read_blocks(const Entry& list, Warnings& warnings) {
  const std::vector<Entry> corners = list.items();
  if (corners.size() > limits::outline_corners + 1)
    list.fail(fmt::format("over the limit of {} corners", limits::outline_corners));
  const bool has_heights = corners.front().find("z").has_value();
  std::vector<AudienceBlock> blocks;
  for (const Entry& corner : corners) {
    const std::string name(trim(printable(corner.at("block").text())));
    if (name.empty()) corner.at("block").fail("this corner names no block");
    auto block = std::find_if(blocks.begin(), blocks.end(),
                              [&](const AudienceBlock& one) { return one.name == name; });
    if (block == blocks.end()) block = blocks.insert(block, {.name = name, .has_heights = has_heights});
    if (blocks.size() > limits::audience_blocks)
      corner.fail(fmt::format("over the limit of {} blocks", limits::audience_blocks));
    if (!has_heights && corner.find("z")) {
      merge_warnings(warnings, {{code_of(WarningCode::key_ignored),
                                 list.where() + ": the first corner has no z, so the heights of the others "
                                                "were left out. Give every corner its z"}});
    }
    const auto coordinate = [&](const char* axis) { return corner.at(axis).number(limits::coordinate_m); };
    block->corners_m.push_back({coordinate("x"), coordinate("y"), has_heights ? coordinate("z") : 0});
  }
  return blocks;
}

/// A mapping is a value NAME=VALUE for each key. [1, 2] is one value, "1,2". A list of such lists, or of
/// words, is several.
std::vector<std::string> values_of(const Entry& entry) {
  std::vector<std::string> values;
  if (entry.node().kind == TreeNode::map && entry.is("surface")) {
    for (const Entry& one : entry.children())
      values.push_back(one.node().key + "=" + join(values_of(one), ","));
    return values;
  }
  if (entry.node().kind != TreeNode::list) return {entry.text()};
  bool all_numbers = true;
  for (const Entry& item : entry.items()) {
    values.push_back(item.node().kind == TreeNode::list ? join(texts_of(item), ",") : item.text());
    all_numbers = all_numbers && parse_number(values.back());
  }
  return all_numbers ? std::vector{join(values, ",")} : values;
}

std::vector<Loudspeaker> read_loudspeakers(const std::optional<Entry>& list, bool may_lack_position) {
  std::vector<Loudspeaker> group;
  for (const Entry& item : list ? list->items() : std::vector<Entry>{}) {
    if (item.node().kind != TreeNode::map || item.children().empty())
      item.fail("write a loudspeaker as {x: 2, y: 1, z: 0}");
    if (group.size() >= limits::loudspeakers)
      item.fail(fmt::format("over the limit of {} loudspeakers", limits::loudspeakers));
    Cells headings;
    TableRow row{static_cast<std::size_t>(item.node().line)};
    for (const Entry& cell : item.children()) {
      if (cell.is("other_names") || cell.is("name") || cell.is("feed") || cell.is("group"))
        continue;  // Unlike cells, these stay as they are.
      headings.push_back(cell.node().key);
      const bool lists_angles = cell.is("splay") && cell.node().kind == TreeNode::list;
      row.cells.emplace_back(lists_angles ? join(texts_of(cell), " ") : std::string(trim(cell.text())));
    }
    const auto text_at = [&](const char* key) {
      if (!item.find(key)) return std::string();
      if (item.at(key).text().size() > limits::name_bytes)
        item.at(key).fail(fmt::format("over the limit of {} bytes", limits::name_bytes));
      return printable(item.at(key).text());
    };
    headings.emplace_back("name");
    row.cells.push_back(may_lack_position || is_subwoofer_label(text_at("name")) ? "LFE" : "");
    Loudspeaker& one =
        group.emplace_back(read_loudspeaker(headings, row, static_cast<int>(group.size()) + 1, item.file()));
    one.name = text_at("name");
    one.feed = text_at("feed");
    one.group = text_at("group");
    if (const auto others = item.find("other_names")) one.other_names = texts_of(*others);
  }
  return group;
}

Decoder read_decoder(const Entry& entry) {
  const auto rows_at = [&](const char* key) {
    std::vector<std::vector<double>> rows;
    for (const Entry& row : entry.find(key) ? entry.at(key).items() : std::vector<Entry>{})
      rows.push_back(read_numbers(row.text(), ',', {1, limits::table_columns}, row.where(), "of a row",
                                  {-limits::gain, limits::gain}));
    return rows;
  };
  Decoder decoder{.rows = rows_at("rows"),
                  .low_rows = rows_at("low_rows"),
                  .crossover_hz = entry.number_or("crossover_hz", 0, {0, 1e5}),
                  .replaces_gains = flag_or(entry, "replaces_gains", false)};
  for (const Entry& channel : entry.at("channels").items())
    decoder.channels.push_back(channel.integer({1, limits::channel_number}));
  const Option weights{.name = entry.at("weights").where(), .value = "none|max_re|in_phase"};
  decoder.weights = Value{weights, entry.at("weights").text()}.among<Decoder::Weights>(
      {{"none", Decoder::Weights::none},
       {"max_re", Decoder::Weights::max_re},
       {"in_phase", Decoder::Weights::in_phase}});
  validate_decoder(decoder, entry.where());
  return decoder;
}

Layout read_listed_layout(const Entry& root) {
  Layout layout{.name = printable(root.find("name") ? root.at("name").text() : root.file()),
                .loudspeakers = read_loudspeakers(root.find("loudspeakers"), false),
                .subwoofers = read_loudspeakers(root.find("subwoofers"), true),
                .imaginary = read_loudspeakers(root.find("imaginary"), true)};
  if (const auto decoder = root.find("ambisonic_decoder")) layout.decoder = read_decoder(*decoder);
  std::vector<double> bare_gains;
  for (const Entry& item : root.at("loudspeakers").items()) {
    // A written venue leaves out each gain of 1.
    const auto gain = item.find("gain")      ? parse_number(item.at("gain").text())
                      : item.find("gain_db") ? std::nullopt
                                             : std::optional(1.0);
    if (gain) bare_gains.push_back(*gain);
  }
  warn_of_gains_in_db(bare_gains, layout.loudspeakers.size(), layout.name, layout.warnings);
  set_subwoofers_apart(layout);
  count_channels_from_one(layout, root.file());
  try {
    validate_layout(layout);
  } catch (const InputError& error) {
    root.at("loudspeakers").fail(error.what());
  }
  return layout;
}

/// Windows writes backslashes, which are part of a name elsewhere.
std::string path_in(const std::filesystem::path& folder, const std::string& path) {
  std::error_code error;
  const bool exists = std::filesystem::exists(folder / path, error);
  return (folder / (exists ? path : replace_all(path, "\\", "/"))).string();
}

/// YAML takes "room:5x4x3" for one word. No line of a venue can mean that.
std::string with_spaces_after_keys(std::string_view text) {
  std::string spaced;
  while (!text.empty()) {
    std::string line(take_line(text));
    const std::size_t colon = line.find_first_not_of("abcdefghijklmnopqrstuvwxyz0123456789_-");
    if (colon > 0 && colon != std::string::npos && colon + 1 < line.size() && line[colon] == ':' &&
        line[colon + 1] != ' ')
      line.insert(colon + 1, " ");
    spaced += line + '\n';
  }
  return spaced;
}

std::vector<std::string> required_values_of(const Entry& entry) {
  std::vector<std::string> values = values_of(entry);
  if (values.empty() || values[0].empty()) entry.fail("this needs a value");
  return values;
}

/// An option that only some tasks have is kept as it was typed.
void read_task_option(const Entry& entry, const Option& option, const std::filesystem::path& folder,
                      Study& study) {
  if (option.group == "Output")
    entry.fail("a venue file describes a venue and a listener, so it can name no output");
  std::vector<std::string> values = required_values_of(entry);
  std::error_code error;
  const bool is_path = option.value.ends_with("FILE") || option.value.ends_with("PATH");
  if (is_path && std::filesystem::exists(path_in(folder, values[0]), error))
    values[0] = path_in(folder, values[0]);
  const bool is_flag_that_is_off = option.value.empty() && !Value{option, values[0]}.flag();
  if (!is_flag_that_is_off) study.typed[option.name] = values;
}

std::string option_text_of(const Entry& entry, const Option& option) {
  const std::vector<std::string> values = required_values_of(entry);
  if (option.name == "--audience" && values.size() > 1) return "polygon:" + join(values, ";");
  if (values.size() > 1 && !option.repeated) entry.fail("this must be a single value");
  return join(values, ";");
}

/// Runs the step, and puts the entry's line before what it finds wrong.
void at_line_of(const Entry& entry, const std::function<void()>& step) try {
  step();
} catch (const InputError& error) {
  throw InputError(fmt::format("{}: {}", entry.where(), error.what()));
}

/// Finds the faults of an audience that the venue file itself holds, while its line is known.
void check_listed_audience(Study& study) {
  if (names_audience_file(study.audience)) return;
  Study alone{.audience = study.audience, .model = study.model};
  Venue scratch;
  place_audience(alone, true, scratch);
  study.model = alone.model;
}

void read_study_option(const Entry& entry, const OptionRow& row, const std::filesystem::path& folder,
                       Study& study) {
  if (lists_blocks(entry)) {
    Warnings warnings;
    set_audience_blocks(study, read_blocks(entry, warnings));
    keep_warnings(study, warnings);
  } else {
    const std::string text = option_text_of(entry, row.option);
    at_line_of(entry, [&] { set_option(study, row.option.name, text); });
  }
  if (row.option.name == "--audience") at_line_of(entry, [&] { check_listed_audience(study); });
  row.with_file(study, [&](std::string& path) { path = path_in(folder, path); });
}

/// In lower case and with underscores.
std::string key_of(const Entry& entry) { return replace_all(lower(entry.node().key), "-", "_"); }

/// Refuses a key that is unknown or repeated.
std::set<std::string> checked_keys(const Entry& root, const std::vector<Option>& task_options) {
  std::vector<std::string> known(own_keys.begin(), own_keys.end());
  for (const Option& option : study_options()) known.push_back(option.key());
  for (const Option& option : task_options) known.push_back(option.key());
  std::set<std::string> keys;
  for (const Entry& entry : root.children()) {
    const std::string key = key_of(entry);
    if (std::find(known.begin(), known.end(), key) == known.end())
      entry.fail("this is an unknown key" + suggestion(key, known));
    if (keys.contains(key)) entry.fail("this is given twice");
    keys.insert(key);
  }
  return keys;
}

/// The order of the lines matters only where `room` and `t60` each give a T60. The later one then counts.
void read_options(const Entry& root, const std::vector<Option>& task_options,
                  const std::filesystem::path& folder, Study& study) {
  for (const Entry& entry : root.children()) {
    const std::string key = key_of(entry);
    // The key `loudspeakers` is the venue's list, and not the flag of `render`.
    if (std::find(own_keys.begin(), own_keys.end(), key) != own_keys.end()) continue;
    if (const OptionRow* const row = find_option_row("--" + replace_all(key, "_", "-"))) {
      read_study_option(entry, *row, folder, study);
    } else {
      const auto has_key = [&](const Option& option) { return option.key() == key; };
      read_task_option(entry, *std::find_if(task_options.begin(), task_options.end(), has_key), folder,
                       study);
    }
  }
  keep_warnings(study, warn_of_second_t60(study));
}

}  // namespace

bool is_venue(std::string_view bytes, const std::filesystem::path& name) {
  if (lower(name.extension().string()) == ".dsfs" || lower(name.stem().extension().string()) == ".dsfs")
    return true;
  // This sees through byte-order marks and UTF-16 without decoding what may be no text.
  std::string plain = "\n";
  std::copy_if(bytes.begin(), bytes.end(), std::back_inserter(plain),
               [](unsigned char c) { return c != 0 && c < 0x80; });
  return plain.find("\nformat_version:") != std::string::npos;
}

Study parse_venue(std::string_view bytes, const std::string& name, const std::vector<Option>& task_options) {
  Warnings warnings;
  const std::string file = printable(name);
  const std::string text = decode_text(bytes, file, warnings);
  const TreeNode tree =
      trim(text).starts_with("{\"") ? parse_json(text, file) : parse_yaml(with_spaces_after_keys(text), file);
  const Entry root(tree, file);
  if (tree.kind != TreeNode::map)
    root.fail("a venue file is a list of keys and values, such as 'format_version: 1' and 'layout: ring:12'");
  if (const auto version = root.find("format_version");
      version && version->integer({1, 1e9}) > venue_format_version)
    version->fail(fmt::format("version {} was written by a newer dsfs; this one reads version {}",
                              version->text(), venue_format_version));

  const std::set<std::string> seen = checked_keys(root, task_options);
  const std::filesystem::path folder = std::filesystem::path(name).parent_path();
  Study study;
  read_options(root, task_options, folder, study);

  if (!seen.contains("layout") && !seen.contains("loudspeakers") &&
      (seen.contains("room") || seen.contains("audience"))) {
    study.loudspeakers = Layout{.name = file};
    return study;
  }
  if (seen.contains("layout") == seen.contains("loudspeakers"))
    root.fail("a venue needs either 'layout' or 'loudspeakers'");
  if (seen.contains("loudspeakers")) {
    study.loudspeakers = read_listed_layout(root);
    study.loudspeakers->warnings.insert(study.loudspeakers->warnings.end(), warnings.begin(), warnings.end());
    return study;
  }
  for (const char* key : {"subwoofers", "imaginary", "ambisonic_decoder"}) {
    if (seen.contains(key)) root.at(key).fail("this goes with 'loudspeakers', not with 'layout'");
  }
  const Entry layout = root.at("layout");
  if (layout.text().empty() || is_venue("", layout.text()))
    layout.fail("this needs a preset or a layout file, and no other venue");
  study.layout = is_preset(layout.text()) ? layout.text() : path_in(folder, layout.text());
  return study;
}

}  // namespace dsfs::app
