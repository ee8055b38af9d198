#include <fmt/format.h>

#include <algorithm>
#include <cmath>
#include <filesystem>
#include <nlohmann/json.hpp>

#include "libdsfs/formats/entries.hpp"
#include "libdsfs/formats/formats.hpp"
#include "libdsfs/io/text.hpp"
#include "libdsfs/layout/decoder.hpp"
#include "libdsfs/layout/review.hpp"
#include "libdsfs/math/vector.hpp"
#include "libdsfs/warnings.hpp"

namespace dsfs::detail {
namespace {

using Json = nlohmann::ordered_json;

std::optional<Entry> find_list(const Entry& root) {
  for (const auto& holder :
       {root.find("LoudspeakerLayout"), root.find("GenericLayout"), std::optional(root)}) {
    for (const auto* key : {"Loudspeakers", "Elements"}) {
      if (auto list = holder ? holder->find(key) : std::nullopt) return list;
    }
  }
  return std::nullopt;
}

}  // namespace

Decoder read_iem_decoder(const Entry& entry) {
  Decoder decoder;
  const auto weights = entry.find("Weights");
  const std::string kind = weights ? lower(weights->text()) : "none";
  if (kind != "none" && kind != "maxre" && kind != "inphase")
    weights->fail("this is none of none, maxrE and inPhase");
  decoder.weights = kind == "maxre"     ? Decoder::Weights::max_re
                    : kind == "inphase" ? Decoder::Weights::in_phase
                                        : Decoder::Weights::none;
  for (const Entry& row : entry.at("Matrix").items()) {
    auto& values = decoder.rows.emplace_back();
    for (const Entry& value : row.items()) values.push_back(value.number({-limits::gain, limits::gain}));
    if (!entry.find("Routing")) decoder.channels.push_back(static_cast<int>(decoder.rows.size()));
  }
  for (const Entry& channel : entry.find("Routing") ? entry.at("Routing").items() : std::vector<Entry>{})
    decoder.channels.push_back(channel.integer({1, limits::channel_number}));
  validate_decoder(decoder, entry.where());

  const Entry normalisation = entry.at("ExpectedInputNormalization");
  const auto applied = degree_weights(
      flag_or(entry, "WeightsAlreadyApplied", false) ? decoder.weights : Decoder::Weights::none,
      order_of(decoder));
  for (std::size_t acn = 0; acn < decoder.rows.front().size(); ++acn) {
    const double factor =
        relative_to_n3d(normalisation.text(), acn, normalisation.where()) / applied[degree_of(acn)];
    for (auto& row : decoder.rows) row[acn] *= factor;
  }
  return decoder;
}

namespace {

Json to_element(const Loudspeaker& loudspeaker, bool imaginary) {
  const auto rounded = [](double value) { return std::round(value * 1e9) / 1e9 + 0.0; };
  const Vec3 p = loudspeaker.position_m;
  Json element{{"Azimuth", rounded(azimuth_deg(p))}, {"Elevation", rounded(elevation_deg(p))},
               {"Radius", rounded(norm(p))},         {"IsImaginary", imaginary},
               {"Channel", loudspeaker.channel},     {"Gain", loudspeaker.gain}};
  if (!loudspeaker.name.empty()) element["Name"] = printable(loudspeaker.name);
  return element;
}

/// IEM's plug-ins ignore a loudspeaker's Gain; their MatrixMultiplier applies this. Other channels pass
/// unchanged.
Json gain_matrix(const Layout& layout) {
  std::vector<std::vector<double>> rows(channel_count(layout), std::vector<double>(channel_count(layout)));
  for (std::size_t i = 0; i < rows.size(); ++i) rows[i][i] = 1;
  for (const Loudspeaker& one : layout.loudspeakers) rows[one.channel - 1][one.channel - 1] = one.gain;
  return {{"Name", "Loudspeaker gains"},
          {"Description", "For the MatrixMultiplier, after the decoder"},
          {"Matrix", rows}};
}

}  // namespace

Layout read_iem_layout(const Entry& root, const std::string& file) {
  const auto list = find_list(root);
  const auto decoder = root.find("Decoder");
  if (!list && decoder)
    throw InputError(file +
                     ": it holds only a Decoder, which has no loudspeaker positions; export it with its "
                     "LoudspeakerLayout, or give a layout, and this file to `decoder`");
  if (!list)
    refuse_unknown_format(file +
                          ": it has neither a LoudspeakerLayout nor a GenericLayout with Loudspeakers or "
                          "Elements, nor speakers");
  const std::vector<Entry> items = list->items();
  const auto any_has = [&](const char* key) {
    return std::any_of(items.begin(), items.end(), [&](const Entry& item) { return item.find(key); });
  };
  const bool has_radii = any_has("Radius");
  const bool has_channels = any_has("Channel");

  Layout layout;
  KeyCheck check_keys(layout.warnings);
  int row = 0;
  for (const Entry& item : items) {
    check_keys(item, {"Azimuth", "Elevation", "Radius", "IsImaginary", "Channel", "Gain", "Name"});
    const auto flag = item.find("IsImaginary");
    const bool imaginary = flag && flag->flag();
    const double azimuth = item.at("Azimuth").number(azimuth_range_deg);
    const Vec3 direction = unit_vector(azimuth, item.at("Elevation").number(elevation_range_deg));
    Loudspeaker loudspeaker{
        .position_m = direction, .channel = ++row, .gain = item.number_or("Gain", 1, gain_range)};
    if (has_radii)
      loudspeaker.position_m =
          item.at("Radius").number(imaginary ? limits::coordinate_m : limits::size_m) * direction;
    if (has_channels && (!imaginary || item.find("Channel")))
      loudspeaker.channel = item.at("Channel").integer({imaginary ? -1.0 : 0.0, limits::channel_number});
    if (const auto name = item.find("Name")) loudspeaker.name = name->text();
    (imaginary ? layout.imaginary : layout.loudspeakers).push_back(loudspeaker);
  }
  if (const auto subwoofer = decoder ? decoder->find("SubwooferChannel") : std::nullopt) {
    if (const int channel = subwoofer->integer({-1, limits::channel_number}); channel > 0)
      layout.subwoofers.push_back({.channel = channel});
  }
  if (decoder && decoder->find("Matrix")) try_decoder(layout, [&] { return read_iem_decoder(*decoder); });
  if (layout.decoder && !root.find("TransformationMatrix"))
    layout.decoder->replaces_gains = std::any_of(layout.loudspeakers.begin(), layout.loudspeakers.end(),
                                                 [](const Loudspeaker& one) { return one.gain != 1; });
  count_channels_from_one(layout, file);
  return layout;
}

std::string write_iem_layout(const Layout& layout, Warnings& warnings) {
  warn_not_saved(layout.subwoofers, "the subwoofers", warnings);
  Json elements = Json::array();
  for (const Loudspeaker& loudspeaker : layout.loudspeakers)
    elements.push_back(to_element(loudspeaker, false));
  for (const Loudspeaker& loudspeaker : layout.imaginary) elements.push_back(to_element(loudspeaker, true));
  const std::string name = printable(std::filesystem::path(layout.name).filename().string());
  Json root{{"Name", name},
            {"Description", "Written by dsfs"},
            {"LoudspeakerLayout", {{"Name", name}, {"Loudspeakers", elements}}}};
  constexpr int most_plug_in_channels = 128;
  if (channel_count(layout) <= most_plug_in_channels) {
    root["TransformationMatrix"] = gain_matrix(layout);
  } else {
    warnings.push_back(
        {code_of(WarningCode::not_saved),
         fmt::format("the written file lacks the matrix of gains, since no plug-in has over {} channels",
                     most_plug_in_channels)});
  }
  return root.dump(2) + "\n";
}

}  // namespace dsfs::detail
