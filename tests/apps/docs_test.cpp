#include "libdsfs/io/text.hpp"
#include "tests/support.hpp"

namespace dsfs::test {
namespace {

class Docs : public Program, public testing::WithParamInterface<std::string> {};

TEST_P(Docs, EveryCommandRunsAsWritten) {
  std::filesystem::create_directory_symlink(DSFS_SOURCE_DIR "/data", folder_ / "data");
  int commands = 0;
  bool in_shell = false;
  for (const std::string& text : split(read_file(DSFS_SOURCE_DIR "/" + GetParam()), '\n')) {
    const std::string line(trim(text));
    if (line.starts_with("```")) in_shell = line == "```sh";
    if (!in_shell || !line.starts_with("dsfs ")) continue;
    const Finished finished =
        run_process({"sh", "-c", "\"$0\"" + line.substr(4), DSFS_PROGRAM}, folder_.path());
    EXPECT_EQ(finished.status, 0) << line << "\n" << finished.err;
    ++commands;
  }
  EXPECT_GT(commands, 0);
}

INSTANTIATE_TEST_SUITE_P(Pages, Docs,
                         testing::Values("README.md", "docs/design.md", "docs/heads.md", "docs/layouts.md",
                                         "docs/listening.md", "docs/theory.md"));

TEST(Library, TheDocumentedExampleIsTheOneThatIsBuilt) {
  EXPECT_THAT(read_file(DSFS_SOURCE_DIR "/docs/library.md"),
              HasSubstr(read_file(DSFS_SOURCE_DIR "/tests/package/consumer/main.cpp")));
}

}  // namespace
}  // namespace dsfs::test
