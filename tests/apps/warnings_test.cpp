#include <set>

#include "dsfs/study.hpp"
#include "libdsfs/io/text.hpp"
#include "tests/apps/warning_cases.hpp"

namespace dsfs::test {

/// GoogleTest finds this beside the type, and would otherwise print a case's bytes.
void PrintTo(const WarningCase& one, std::ostream* stream) { *stream << code_of(one.code); }

namespace {

std::vector<WarningCase> all_warning_cases() {
  std::vector<WarningCase> all;
  for (const std::vector<WarningCase>& topic :
       {layout_warning_cases(), playback_warning_cases(), scene_warning_cases(), room_warning_cases(),
        map_warning_cases(), head_warning_cases(), response_warning_cases(), audio_warning_cases()})
    all.insert(all.end(), topic.begin(), topic.end());
  return all;
}

/// Adds `--outputs none` where the command takes it and names no output, since figures take most of the time.
std::string without_output_files(const std::string& command) {
  const std::vector<std::string> words = split_words(command);
  if (std::find(words.begin(), words.end(), "-o") != words.end()) return command;
  for (const Task& task : tasks()) {
    for (const Option& option : task.options) {
      if (task.name == words.front() && option.name == "--outputs") return command + " --outputs none";
    }
  }
  return command;
}

class EachWarning : public Program, public testing::WithParamInterface<WarningCase> {
 protected:
  [[nodiscard]] Warnings warnings_of(const WarningTrial& trial) const {
    const auto* command = std::get_if<std::string>(&trial);
    if (command == nullptr) return std::get<Warnings (*)()>(trial)();
    const Json result = json(without_output_files(*command));
    Warnings warnings;
    for (const Json& warning : result.at("warnings"))
      warnings.push_back({.code = warning.at("code"), .message = warning.at("message")});
    return warnings;
  }

  /// The messages of those warnings that have the case's code.
  [[nodiscard]] std::vector<std::string> messages_of(const WarningTrial& trial) const {
    std::vector<std::string> messages;
    for (const Warning& warning : warnings_of(trial)) {
      if (warning.code == code_of(GetParam().code)) messages.push_back(warning.message);
    }
    return messages;
  }
};

TEST_P(EachWarning, IsGivenForItsCauseAlone) {
  const WarningCase& row = GetParam();
  ASSERT_FALSE(row.words.empty()) << "Every message holds the empty text.";
  for (const auto& [name, bytes] : row.files) folder_.write(name, bytes);
  if (row.prepare) row.prepare(folder_);
  EXPECT_THAT(messages_of(row.provokes), Contains(HasSubstr(row.words)));
  if (row.twin) {
    EXPECT_THAT(messages_of(*row.twin), testing::IsEmpty());
  }
}

INSTANTIATE_TEST_SUITE_P(Warnings, EachWarning, testing::ValuesIn(all_warning_cases()),
                         testing::PrintToStringParamName());

TEST(WarningCases, CoverEveryCode) {
  std::set<std::string> covered;
  for (const WarningCase& row : all_warning_cases()) covered.insert(code_of(row.code));
  for (const WarningKind& kind : warning_kinds)
    EXPECT_TRUE(covered.contains(kind.code)) << kind.code << " needs a row in tests/apps/warning_cases_*.cpp";
}

}  // namespace
}  // namespace dsfs::test
