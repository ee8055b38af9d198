#include <algorithm>
#include <set>

#include "apps/study/core/value.hpp"
#include "libdsfs/io/text.hpp"

namespace dsfs {
namespace {

using namespace detail;

bool is_key(const std::string& key) {
  static const std::set<std::string> keys = [] {
    std::set<std::string> all;
    for (const Task& task : tasks()) {
      for (const Option& option : task.options) all.insert(option.key());
    }
    return all;
  }();
  return keys.contains(key);
}

std::string spelled(const std::string& key, const std::string& value, Spelling spelling) {
  if (spelling == Spelling::flags)
    return "--" + replace_all(key, "_", "-") + (value.empty() ? "" : " " + value);
  if (spelling == Spelling::labels)
    return "“" + replace_all(key, "_", " ") + "”" + (value.empty() ? "" : " = " + value);
  return key + (key == "raise" ? "_" : "") +
         (value.empty()         ? ""
          : parse_number(value) ? "=" + value
                                : "=\"" + value + "\"");
}

}  // namespace

// The table of options names each by its flag, so those are respelled too. A user's own text is neither.
std::string spell_settings(std::string_view message, Spelling spelling) {
  std::string text;
  for (std::size_t at = 0; at < message.size();) {
    const std::string_view rest = message.substr(at);
    const bool is_flag =
        rest.starts_with("--") && (at == 0 || message[at - 1] == ' ' || message[at - 1] == '(');
    const std::size_t end =
        is_flag ? std::min(rest.find_first_not_of("abcdefghijklmnopqrstuvwxyz0123456789-"), rest.size())
        : rest.starts_with('`') ? rest.find('`', 1) + 1
                                : 0;
    const std::string setting(end == 0 ? "" : is_flag ? rest.substr(2, end - 2) : rest.substr(1, end - 2));
    const std::size_t colon = std::min(setting.find(": "), setting.size());
    const std::string key = replace_all(setting.substr(0, colon), "-", "_");
    text += is_key(key) ? spelled(key, setting.substr(std::min(colon + 2, setting.size())), spelling)
                        : std::string(1, rest[0]);
    at += is_key(key) ? end : 1;
  }
  return text;
}

}  // namespace dsfs
