#include "libdsfs/layout/source_text.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <numeric>

#include "libdsfs/io/numbers.hpp"
#include "libdsfs/io/text.hpp"

namespace dsfs::detail {

Directivity parse_directivity(const std::string& text, const std::string& what) {
  const std::string word = replace_all(lower(trim(text)), "×", "x");
  const std::string values = word.substr(word.find(':') + 1);
  if (word == "omni") return {};
  if (word == "cardioid") return {.omni_share = 0.5};
  if (word == "typical") return typical_directivity;
  if (word.starts_with("di:")) {
    const auto indices =
        read_numbers(values, ',', {6, 6}, what, "di:A,B,C,D,E,F, with six indices for 250 Hz to 8 kHz",
                     limits::directivity_index_db);
    Directivity beam{.kind = Directivity::Kind::indices};
    std::copy(indices.begin(), indices.end(), beam.index_db.begin());
    return beam;
  }
  if (word.starts_with("cover:")) {
    const auto angles = read_numbers(values, 'x', {2, 2}, what, "cover:90x60", limits::coverage_deg);
    return {.kind = Directivity::Kind::coverage, .horizontal_deg = angles[0], .vertical_deg = angles[1]};
  }
  const std::string number = replace_all(word, ",", ".");
  if (!parse_number(number)) return {.kind = Directivity::Kind::balloon, .file = std::string(trim(text))};
  return {.omni_share = read_number(number, what, {0, 1})};
}

void reject_directivity(const std::string& text, const std::string& what) {
  throw InputError(
      fmt::format("{}: {} is not omni, cardioid, typical, di:A,B,C,D,E,F, cover:HxV, a number from 0 to 1, "
                  "or a file that exists",
                  what, quote(text)));
}

void validate_directivity(const Directivity& directivity) {
  require_within(directivity.omni_share, "directivity", {0, 1});
  for (const double index_db : directivity.index_db)
    require_within(index_db, "a directivity index in dB", limits::directivity_index_db);
  if (directivity.kind != Directivity::Kind::coverage) return;
  for (const double angle : {directivity.horizontal_deg, directivity.vertical_deg})
    require_within(angle, "a coverage angle", limits::coverage_deg);
}

void validate_splay(std::span<const double> splay_deg, const std::string& what) {
  if (splay_deg.empty()) return;
  require_within(static_cast<double>(splay_deg.size() + 1), what + ", the number of boxes",
                 limits::column_boxes);
  for (const double angle_deg : splay_deg) require_within(angle_deg, what, limits::splay_deg);
  // Angles that add up to the limit may pass it by a rounding error.
  constexpr double rounding_deg = 1e-9;
  const double sum_deg = std::accumulate(splay_deg.begin(), splay_deg.end(), 0.0);
  if (sum_deg > limits::splay_deg.high + rounding_deg)
    require_within(sum_deg, what + ", the sum of the angles", limits::splay_deg);
}

std::string to_text(const Directivity& directivity) {
  if (directivity == typical_directivity) return "typical";
  if (directivity.kind == Directivity::Kind::balloon) return directivity.file.text();
  if (directivity.kind == Directivity::Kind::indices) return "di:" + exact_numbers(directivity.index_db, ",");
  if (directivity.kind == Directivity::Kind::coverage)
    return fmt::format("cover:{}x{}", directivity.horizontal_deg, directivity.vertical_deg);
  return directivity.omni_share == 1     ? "omni"
         : directivity.omni_share == 0.5 ? "cardioid"
                                         : fmt::format("{}", directivity.omni_share);
}

SourceModel parse_source_model(const std::string& text, const std::string& what) {
  std::vector<std::string> names;
  for (const SourceName& one : source_names) {
    if (lower(trim(text)) == one.name) return one.model;
    names.emplace_back(one.name);
  }
  throw InputError(fmt::format("{}: {} is not one of {}", what, quote(text), join(names)));
}

const SourceName& name_of(SourceModel model) {
  const auto* found = std::find_if(source_names.begin(), source_names.end(),
                                   [&](const SourceName& one) { return one.model == model; });
  if (found == source_names.end()) throw InputError("the source model is not one that dsfs has");
  return *found;
}

std::string to_text(SourceModel model) { return name_of(model).name; }

}  // namespace dsfs::detail
