// Writes the manual's pages of options and warnings from the code's tables: dsfs-reference docs
#include <fmt/format.h>

#include <algorithm>

#include "dsfs/study.hpp"
#include "libdsfs/io/files.hpp"
#include "libdsfs/io/text.hpp"
#include "libdsfs/warnings.hpp"

namespace {

using namespace dsfs;
using namespace dsfs::detail;

std::string cell(const std::string& text) { return replace_all(replace_all(text, "|", "\\|"), "\n", " "); }

std::string option_table(const std::string& heading, const std::vector<Option>& options) {
  if (options.empty()) return "";
  std::string text = "\n## " + heading + "\n\n| Option | Meaning | Unit | Default |\n|---|---|---|---|\n";
  for (const Option& option : options)
    text += fmt::format("| `{}{}{}` | {} | {} | {} |\n", option.name, option.value.empty() ? "" : " ",
                        cell(option.value), cell(option.help), option.unit, option.fallback);
  return text;
}

std::string options_page() {
  std::string text =
      "# Options\n\n"
      "`dsfs COMMAND --help` lists the options that a command takes. The first groups here describe a study, "
      "and "
      "are also\nthe keys of a [venue file](layouts.md#the-venue-file) and the keywords in Python, with `_` "
      "in place "
      "of `-`.\nRepeat an option for several values, as in `--at 0,0 --at -1,2`.\n";
  std::vector<Option> shared = study_options();
  for (const Option& option : tasks().front().options) {
    if (option.group == "Output") shared.push_back(option);
  }
  for (auto first = shared.begin(), end = first; first != shared.end(); first = end) {
    end = std::find_if(first, shared.end(), [&](const Option& one) { return one.group != first->group; });
    text += option_table(first->group, {first, end});
  }
  for (const Task& task : tasks()) {
    std::vector<Option> own = task.options;
    std::erase_if(own, [&](const Option& option) {
      return std::any_of(shared.begin(), shared.end(), [&](const Option& one) {
        return one.name == option.name && one.help == option.help && one.fallback == option.fallback;
      });
    });
    text += option_table("For `" + task.name + "`", own);
  }
  return text;
}

std::string warnings_page() {
  std::string text =
      "# Warnings\n\n"
      "A warning gives a reason to doubt a result, and its message says what you can do about it. Scripts "
      "can rely "
      "on the\ncodes, but not on the messages.\n\n| Code | Meaning |\n|---|---|\n";
  for (const WarningKind& kind : warning_kinds)
    text += fmt::format("| `{}` | {}. |\n", kind.code, kind.meaning);
  return text;
}

}  // namespace

int main(int argc, char** argv) try {
  if (argc != 2) throw InputError("usage: dsfs-reference FOLDER");
  const std::filesystem::path folder = argv[1];
  const std::string note = "<!-- Written by dsfs-reference from the tables in the code. -->\n";
  OutputFiles files;
  files.write(folder / "options.md", note + options_page());
  files.write(folder / "warnings.md", note + warnings_page());
  files.commit();
  return 0;
} catch (const std::exception& error) {
  std::fprintf(stderr, "%s\n", error.what());
  return 1;
}
