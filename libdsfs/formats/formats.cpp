#include "libdsfs/formats/formats.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <filesystem>

#include "libdsfs/formats/entries.hpp"
#include "libdsfs/formats/syntax.hpp"
#include "libdsfs/io/table.hpp"
#include "libdsfs/io/text.hpp"
#include "libdsfs/layout/names.hpp"
#include "libdsfs/math/vector.hpp"
#include "libdsfs/warnings.hpp"

namespace dsfs::detail {
namespace {

Layout read_xml(const TreeNode& tree, const std::string& file, FileFrame& frame) {
  using Reader = Layout (*)(const Entry&, FileFrame&);
  const Entry top = Entry(tree, file).children().front();
  if (top.find("reproduction_setup")) return read_ssr_layout(top.at("reproduction_setup"), frame);
  for (const auto& [element, read] : {std::pair<const char*, Reader>{"reproduction_setup", read_ssr_layout},
                                      {"SPEAKER_SETUP", read_spatgris_layout},
                                      {"SpeakerSetup", read_servergris_layout},
                                      {"AmbisonicsPreset", read_icst_layout},
                                      {"panningConfiguration", read_visr_layout},
                                      {"layout", read_tascar_layout}}) {
    if (top.is(element)) return read(top, frame);
  }
  refuse_unknown_format(fmt::format("{}: it is XML with the root element {}{}", file, quote(top.node().key),
                                    top.is("asdf") ? ", but no reproduction_setup" : ""));
}

/// JSON and YAML hold the same trees.
Layout read_tree(const TreeNode& tree, const std::string& file) {
  const Entry root(tree, file);
  if (tree.kind == TreeNode::list) return read_ear_layout(root, file);
  const auto speakers = root.find("speakers");
  const auto has_channel = [](const Entry& one) {
    return one.node().kind != TreeNode::map || one.find("channel") || one.find("names");
  };
  if (const auto all = speakers ? speakers->items() : std::vector<Entry>{};
      !all.empty() && std::none_of(all.begin(), all.end(), has_channel))
    refuse_unknown_format(
        file + ": its speakers have neither the 'channel' nor the 'names' of the EBU ADM renderer");
  return speakers ? read_ear_layout(*speakers, file) : read_iem_layout(root, file);
}

Layout read_text(std::string_view text, const std::string& file, FileFrame& frame) {
  switch (syntax_of(text)) {
    case Syntax::xml:
      return read_xml(parse_xml(text, file), file, frame);
    case Syntax::json:
      return read_tree(parse_json(text, file), file);
    case Syntax::yaml:
      return read_tree(parse_yaml(text, file), file);
    case Syntax::ambdec:
      return read_ambdec_layout(text, file);
    case Syntax::ambix:
      throw InputError(file +
                       ": it is an ambix decoder, which has no loudspeaker positions; give a layout, and "
                       "this file to `decoder`");
    case Syntax::osc:
      return read_spat_layout(text, file, frame);
    case Syntax::ease:
      refuse_unknown_format(file + ": it is an export of EASE");
    case Syntax::table:
      break;
  }
  try {
    return read_csv_layout(text, file, frame);
  } catch (const NoTable& error) {
    refuse_unknown_format(error.what());
  }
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
      clean(loudspeaker.feed);
      std::for_each(loudspeaker.other_names.begin(), loudspeaker.other_names.end(), clean);
    }
  }
}

}  // namespace

void refuse_unknown_format(const std::string& finding) {
  throw InputError(finding +
                   ". This is not a layout format that dsfs reads. It reads tables (CSV and text), IEM and "
                   "SPARTA JSON, EBU ADM renderer YAML, SoundScape Renderer, AmbDec, SpatGRIS, Zirkonium, "
                   "IRCAM Spat, ICST, VISR and TASCAR");
}

Layout parse_layout(std::string_view bytes, const std::string& file, FileFrame& frame) {
  Warnings warnings;
  Layout layout = read_text(decode_text(bytes, file, warnings), file, frame);
  merge_warnings(layout.warnings, warnings);
  clean_names(layout, file);
  set_subwoofers_apart(layout);
  return layout;
}

Layout parse_layout(std::string_view bytes, const std::string& file) {
  FileFrame frame;
  return parse_layout(bytes, file, frame);
}

Decoder parse_decoder(std::string_view bytes, const std::string& file, Warnings& warnings) {
  const std::string text = decode_text(bytes, file, warnings);
  const Syntax syntax = syntax_of(text);
  if (syntax == Syntax::ambix) return read_ambix_decoder(text, file);
  if (syntax == Syntax::json) {
    const TreeNode tree = parse_json(text, file);
    return read_iem_decoder(Entry(tree, file).at("Decoder"));
  }
  if (syntax != Syntax::ambdec)
    throw InputError(file +
                     ": it is none of the decoders that dsfs reads: IEM's JSON, an ambix .config and AmbDec");
  Layout layout = read_ambdec_layout(text, file);
  if (!layout.decoder)
    throw InputError(layout.warnings.empty() ? file + ": it holds no matrix"
                                             : layout.warnings.back().message);
  merge_warnings(warnings, layout.warnings);
  return layout.decoder.value();
}

Layout with_headroom_for(Layout layout, const std::filesystem::path& path) {
  const std::string extension = lower(path.extension().string());
  if (extension != ".json" && extension != ".yaml" && extension != ".yml") return layout;
  double largest = 0;
  for (const Loudspeaker& one : layout.loudspeakers) largest = std::max(largest, one.gain);
  for (Loudspeaker& one : layout.loudspeakers) one.gain /= largest;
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
    throw InputError(
        quote(path.string()) +
        ": a layout is written as .csv, .json (IEM) or .yaml (EBU ADM renderer), and a venue as .dsfs");
  for (std::size_t column = 0; column < further_cells({}).size(); ++column) {
    std::vector<Loudspeaker> with_value = layout.loudspeakers;
    std::erase_if(with_value,
                  [&](const Loudspeaker& one) { return further_cells(one)[column].second.empty(); });
    warn_not_saved(with_value, further_cells({})[column].first + ", which only CSV and venue files hold",
                   warnings);
  }
  return extension == ".json" ? write_iem_layout(layout, warnings) : write_ear_layout(layout, warnings);
}

}  // namespace dsfs::detail
