#include "libdsfs/layout/formats.hpp"

#include <fmt/core.h>

#include <algorithm>

#include "libdsfs/io/text.hpp"
#include "libdsfs/layout/bs2051.hpp"
#include "libdsfs/layout/entries.hpp"
#include "libdsfs/math/vector.hpp"
#include "libdsfs/warnings.hpp"

namespace dsfs::detail {
namespace {

enum class Syntax { table, json, yaml, xml, ambdec };

/// The next line that is neither empty nor a comment, in lower case.
std::string take_content(std::string_view& text) {
  while (!text.empty()) {
    const std::string_view line = trim(take_line(text));
    if (!line.empty() && !line.starts_with('#') && !line.starts_with("//") && !line.starts_with('%') &&
        line != "---")
      return lower(line.substr(0, 1000));
  }
  return "";
}

/// A table may have a title such as "Speakers: 12" or "[Studio]", so each mark needs a second one.
Syntax syntax_of(std::string_view text) {
  const auto has = [whole = text](std::string_view part) {
    return whole.find(part) != std::string_view::npos;
  };
  std::string line = take_content(text);
  if (line.starts_with('<') &&
      (line.starts_with("<?") || line.starts_with("<asdf") || has("</") || has("/>")))
    return Syntax::xml;
  if (line.starts_with('{') || line.starts_with("[{") || line.starts_with("[[") || line == "[")
    return line.starts_with("{speakers") || (!has("\"") && has(":")) ? Syntax::yaml : Syntax::json;
  if (line.starts_with('-') && (has("channel:") || has("names:"))) return Syntax::yaml;
  for (std::string next; !line.empty(); line = next) {
    next = take_content(text);
    if (line.starts_with("add_spkr") || line.starts_with("/speakers/{") || line.starts_with("/dec/"))
      return Syntax::ambdec;
    const std::string bare = replace_all(replace_all(replace_all(line, "\"", ""), "'", ""), " ", "");
    if (!bare.starts_with("speakers:")) continue;
    const std::string value = bare.size() > 9 && bare[9] != '#' ? bare.substr(9) : next;
    if (value.empty() || value == "-" || value.starts_with("- ") || value.find_first_of("[{*&") == 0 ||
        next.find(": ") != std::string::npos)
      return Syntax::yaml;
  }
  return Syntax::table;
}

Layout read_text(std::string_view text, const std::string& file) {
  const Syntax syntax = syntax_of(text);
  if (syntax == Syntax::table) return read_csv_layout(text, file);
  if (syntax == Syntax::ambdec) return read_ambdec_layout(text, file);
  const TreeNode tree = (syntax == Syntax::xml    ? parse_xml
                         : syntax == Syntax::json ? parse_json
                                                  : parse_yaml)(text, file);
  const Entry root(tree, file);
  if (syntax == Syntax::xml) return read_ssr_layout(root, file);
  if (tree.kind == TreeNode::list) return read_ear_layout(root, file);
  const auto speakers = root.find("speakers");
  return speakers ? read_ear_layout(*speakers, file) : read_iem_layout(root, file);
}

void clean_names(Layout& layout, const std::string& file) {
  for (auto* group : {&layout.loudspeakers, &layout.subwoofers, &layout.imaginary}) {
    for (Loudspeaker& loudspeaker : *group) {
      const auto clean = [&](std::string& name) {
        if (name.size() > limits::name_bytes) {
          throw InputError(fmt::format("{}, channel {}: the name is over the limit of {} bytes", file,
                                       loudspeaker.channel, limits::name_bytes));
        }
        name = trim(printable(name));
      };
      clean(loudspeaker.name);
      std::for_each(loudspeaker.other_names.begin(), loudspeaker.other_names.end(), clean);
    }
  }
}

}  // namespace

Layout parse_layout(std::string_view bytes, const std::string& file) {
  Warnings warnings;
  Layout layout = read_text(decode_text(bytes, file, warnings), file);
  merge_warnings(layout.warnings, warnings);
  clean_names(layout, file);
  const auto is_subwoofer = [](const Loudspeaker& one) { return is_subwoofer_label(one.name); };
  std::copy_if(layout.loudspeakers.begin(), layout.loudspeakers.end(), std::back_inserter(layout.subwoofers),
               is_subwoofer);
  std::erase_if(layout.loudspeakers, is_subwoofer);
  return layout;
}

std::string format_layout(const Layout& layout, const std::filesystem::path& path, Warnings& warnings) {
  const std::string extension = lower(path.extension().string());
  for (const auto* group : {&layout.loudspeakers, &layout.subwoofers, &layout.imaginary}) {
    for (const Loudspeaker& one : *group) {
      const std::string what = fmt::format("{} cannot hold channel {}", quote(path.string()), one.channel);
      require_within(one.gain, what + ", gain", gain_range);
      if (extension != ".csv" && (group == &layout.loudspeakers || norm(one.position_m) > 0))
        require_within(norm(one.position_m), what + ", distance in metres",
                       {group == &layout.imaginary ? 0 : limits::size_m.low, limits::size_m.high});
    }
  }
  if (extension == ".csv") return write_csv_layout(layout, warnings);
  if (extension != ".json" && extension != ".yaml" && extension != ".yml")
    throw InputError(quote(path.string()) +
                     ": a layout is written as .csv, .json (IEM) or .yaml (EBU ADM renderer)");
  std::vector<Loudspeaker> with_beta = layout.loudspeakers;
  std::erase_if(with_beta, [](const Loudspeaker& one) { return !one.beta; });
  warn_not_saved(with_beta, "beta, which only CSV holds", warnings);
  return extension == ".json" ? write_iem_layout(layout, warnings) : write_ear_layout(layout, warnings);
}

}  // namespace dsfs::detail
