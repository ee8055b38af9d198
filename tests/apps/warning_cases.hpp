#pragma once

#include <variant>

#include "libdsfs/warnings.hpp"
#include "tests/support.hpp"

// The table that provokes every warning, in one part for each topic. warnings_test.cpp runs it.
namespace dsfs::test {

/// A command of the program, which is split at spaces and runs with `--outputs none` unless it has `-o`.
/// Where a command would cost too much, it is a call of the library.
using WarningTrial = std::variant<std::string, Warnings (*)()>;

struct WarningCase {
  WarningCode code;
  std::map<std::string, std::string> files;  ///< The text files that the commands read, by their names.
  std::function<void(const ScratchFolder&)> prepare;  ///< Writes any other files.
  WarningTrial provokes;
  std::string words;                 ///< The warning's message holds these.
  std::optional<WarningTrial> twin;  ///< A similar input, which is accepted without this warning.
};

std::vector<WarningCase> layout_warning_cases();
std::vector<WarningCase> playback_warning_cases();
std::vector<WarningCase> scene_warning_cases();
std::vector<WarningCase> room_warning_cases();
std::vector<WarningCase> map_warning_cases();
std::vector<WarningCase> head_warning_cases();
std::vector<WarningCase> response_warning_cases();
std::vector<WarningCase> audio_warning_cases();

}  // namespace dsfs::test
