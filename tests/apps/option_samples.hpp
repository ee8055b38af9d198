#pragma once

#include "dsfs/study.hpp"
#include "tests/support.hpp"

namespace dsfs::test {

/// Values for every option of every task, and the files that they name, in a folder of its own.
class OptionSamples {
 public:
  OptionSamples();

  /// Values that differ from the option's default. Throws for an option that has none yet, so that a new
  /// option cannot escape the tests that draw on the whole table.
  [[nodiscard]] std::vector<std::string> of(const Option& option) const;
  /// The text, with each '@' turned into the path of the folder. That holds:
  /// - own.csv, five loudspeakers without any symmetry in the groups front and surround, with a source
  /// column;
  /// - feeds.wav and responses/, which go with them, and ears.wav;
  /// - examples/, which leads to the project's examples.
  [[nodiscard]] std::string expanded(const std::string& text) const;
  [[nodiscard]] const ScratchFolder& folder() const { return folder_; }

 private:
  ScratchFolder folder_;
};

const Task& task_named(const std::string& name);

}  // namespace dsfs::test
