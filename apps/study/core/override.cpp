#include "apps/study/core/override.hpp"

#include "apps/study/core/option_row.hpp"
#include "apps/study/core/room_replacement.hpp"
#include "apps/study/core/scopes.hpp"
#include "libdsfs/io/text.hpp"

namespace dsfs {

using namespace app;

namespace {

/// The values of a repeated option add up. Of any other, the last one counts.
std::string text_of_values(const Option& option, const std::vector<std::string>& values) {
  return option.repeated || values.empty() ? join(values, ";") : values.back();
}

}  // namespace

Warnings app::override_options(Study& study, const TypedOptions& options) {
  std::map<std::string, std::string> texts;
  for (const auto& [name, values] : options)
    texts[name] = text_of_values(option_row_named(name).option, values);

  // What the new options displace goes first, so that they cannot displace each other.
  if (texts.contains("--only")) close_scope(study);
  Warnings warnings = make_way_for_room(study, texts);
  for (const auto& [name, text] : texts) {
    const std::string& replaced = option_row_named(name).replaces;
    if (!replaced.empty()) set_option(study, replaced, "");
  }
  for (const OptionRow& row : option_rows()) {
    if (const auto text = texts.find(row.option.name); text != texts.end())
      set_option(study, row.option.name, text->second);
  }
  return warnings;
}

void set_options(Study& study, const TypedOptions& options) { override_options(study, options); }

}  // namespace dsfs
