#pragma once

#include <algorithm>

#include "apps/study/core/option_row.hpp"
#include "libdsfs/io/text.hpp"
#include "libdsfs/layout/source_text.hpp"

/// Reaches one field of a study, whether that is const or not.
#define DSFS_FIELD(path) ([](auto& study) -> auto& { return study.path; })

// The table of a study's options has a file for each group. A new row appears in the program, the venue file,
// Python and the designer.
namespace dsfs::app {

using OptionRows = std::vector<OptionRow>;

OptionRows source_rows();
OptionRows room_rows();
OptionRows playback_rows();
OptionRows placing_rows();
OptionRows listener_rows();
OptionRows map_rows();

/// When the options that change the given loudspeakers are idle.
inline constexpr const char* without_loudspeakers =
    "where no loudspeakers are given. A plan places and levels its own";

// Ways to make a row.

inline Option about(std::string name, std::string form, std::string unit, std::string fallback,
                    std::string help) {
  return {.name = std::move(name),
          .value = std::move(form),
          .help = std::move(help),
          .fallback = std::move(fallback),
          .unit = std::move(unit)};
}

inline std::string show(double value) { return exact_numbers(std::array{value}, ""); }
inline std::string show(Vec2 point) { return exact_numbers(std::array{point.x, point.y}, ","); }
inline std::string show(Vec3 point) { return exact_numbers(std::array{point.x, point.y, point.z}, ","); }
inline std::string show(const Directivity& directivity) { return detail::to_text(directivity); }
inline std::string show(const Extent& box) {
  return exact_numbers(std::array{box.low_m.x, box.high_m.x, box.low_m.y, box.high_m.y}, ",");
}
inline std::string show(const std::string& text) { return text; }
template <class Inner>
std::string show(const std::optional<Inner>& value) {
  return value ? show(*value) : "";
}

/// A field that holds what `parse` gives.
template <class Field, class Parse>
OptionRow plain_row(Option option, Field field, Parse parse) {
  return {std::move(option),
          [=](Study& study, const Value& value) {
            auto& target = field(study);
            target = {};
            if (!value.text.empty()) target = parse(value);
          },
          [=](const Study& study) { return show(field(study)); }};
}

template <class Field>
OptionRow number_row(Option option, Field field, Range range) {
  return plain_row(std::move(option), field, [=](const Value& value) { return value.number(range); });
}

template <class Choice, class Field>
OptionRow choice_row(Option option, Field field, const Choices<Choice>& choices) {
  for (const auto& one : choices) option.value += (option.value.empty() ? "" : "|") + one.first;
  return {std::move(option), [=](Study& study, const Value& value) { field(study) = value.among(choices); },
          [=](const Study& study) {
            const auto found = std::find_if(choices.begin(), choices.end(),
                                            [&](const auto& one) { return one.second == field(study); });
            return found == choices.end() ? "" : found->first;
          }};
}

template <class Field, class IsFile>
OptionRow word_or_file(Option option, Field field, IsFile is_file) {
  OptionRow row = plain_row(std::move(option), field, [](const Value& value) { return value.text; });
  row.with_file = [=](Study& study, const UsePath& use) {
    if (is_file(field(study))) use(field(study));
  };
  return row;
}

inline OptionRows as_group(const std::string& group, OptionRows rows) {
  for (OptionRow& row : rows) row.option.group = group;
  return rows;
}

inline Vec3 parse_point(const Value& value) { return value.point_m(); }

}  // namespace dsfs::app
