#include "apps/study/core/override.hpp"

#include "apps/study/core/option_row.hpp"
#include "apps/study/core/room_replacement.hpp"
#include "apps/study/core/scopes.hpp"
#include "apps/study/core/study_files.hpp"
#include "libdsfs/io/text.hpp"

namespace dsfs {

using namespace app;

namespace {

/// The values of a repeated option add up. Of any other, the last one counts.
std::string text_of_values(const Option& option, const std::vector<std::string>& values) {
  return option.repeated || values.empty() ? join(values, ";") : values.back();
}

}  // namespace

void app::override_options(Study& study, const TypedOptions& options, const std::set<std::string>& varied) {
  std::map<std::string, std::string> texts;
  for (const auto& [name, values] : options)
    texts[name] = text_of_values(option_row_named(name).option, values);

  // What the new options displace goes first, so that they cannot displace each other.
  if (texts.contains("--only")) close_scope(study);
  keep_warnings(study, make_way_for_room(study, texts));
  for (const auto& [name, text] : texts) {
    const std::string& replaced = option_row_named(name).replaces;
    if (!replaced.empty()) set_option(study, replaced, "");
  }
  for (const bool is_turn_of_varied : {false, true}) {
    for (const OptionRow& row : option_rows()) {
      const std::string& name = row.option.name;
      if (texts.contains(name) && varied.contains(name) == is_turn_of_varied)
        set_option(study, name, texts.at(name));
    }
  }
  if (texts.contains("--room") && texts.contains("--t60")) keep_warnings(study, warn_of_second_t60(study));
}

void set_options(Study& study, const TypedOptions& options) { override_options(study, options); }

}  // namespace dsfs
