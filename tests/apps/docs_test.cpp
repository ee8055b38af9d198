#include "libdsfs/io/text.hpp"
#include "tests/audio_support.hpp"
#include "tests/support.hpp"

namespace dsfs::test {
namespace {

std::string page(const std::string& path) { return read_file(DSFS_SOURCE_DIR "/" + path); }

/// The page's code blocks in this language, without their indentation in a list.
std::vector<std::string> blocks_of(const std::string& path, const std::string& language) {
  std::vector<std::string> blocks;
  std::optional<std::size_t> indent;
  for (const std::string& line : split(page(path), '\n')) {
    if (trim(line) == "```" + language) {
      indent = line.find('`');
      blocks.emplace_back();
    } else if (trim(line) == "```") {
      indent.reset();
    } else if (indent) {
      blocks.back() += line.substr(std::min(*indent, line.size())) + "\n";
    }
  }
  return blocks;
}

class Docs : public Program, public testing::WithParamInterface<std::string> {
 protected:
  Docs() {
    std::filesystem::create_directory_symlink(DSFS_SOURCE_DIR "/data", folder_ / "data");
    // The reader's own measurement.
    std::filesystem::create_directory(folder_ / "responses");
    for (int channel = 1; channel <= 13; ++channel) {
      Channels ears{gaussian_noise(12000, channel), gaussian_noise(12000, 100 + channel)};
      for (auto& ear : ears) {
        for (std::size_t i = 0; i < ear.size(); ++i) ear[i] *= std::exp(-7e-4F * static_cast<float>(i));
      }
      write_audio(folder_ / ("responses/" + std::to_string(channel) + ".wav"), ears);
    }
  }
};

TEST_P(Docs, EveryCommandRunsAsWritten) {
  int commands = 0;
  for (const std::string& block : blocks_of(GetParam(), "sh")) {
    for (std::string line : split(block, '\n')) {
      line = replace_all(line.substr(0, line.find('#')), "scripts/run ", "dsfs ");
      if (!line.starts_with("dsfs ")) continue;
      if (line.starts_with("dsfs design"))
        line +=
            " --no-browser >url & while [ ! -s url ] && kill -0 $!; do sleep 0.1; done; kill -9 $!; grep "
            "http url";
      const Finished finished =
          run_process({"bash", "-c", "\"$0\"" + line.substr(4), DSFS_PROGRAM}, folder_.path());
      EXPECT_EQ(finished.status, 0) << line << "\n" << finished.err;
      ++commands;
    }
  }
  EXPECT_GT(commands, 0);
}

INSTANTIATE_TEST_SUITE_P(Pages, Docs,
                         testing::Values("README.md", "docs/tutorial.md", "docs/designer.md",
                                         "docs/playback.md", "docs/measurement.md", "docs/heads.md",
                                         "docs/layouts.md", "docs/listening.md", "docs/theory.md",
                                         "docs/rooms.md", "docs/examples.md", "docs/planning.md",
                                         "docs/sparse.md"));

TEST(Manual, TheExamplesAreTheOnesThatAreBuiltAndShipped) {
  EXPECT_THAT(blocks_of("docs/library.md", "cpp"),
              testing::ElementsAre(page("tests/package/consumer/main.cpp"),
                                   page("tests/package/consumer/study.cpp")));
  EXPECT_THAT(page("data/examples/studio.dsfs"),
              testing::EndsWith(blocks_of("docs/layouts.md", "yaml").at(0)));
}

TEST_F(Program, TheManualsTableIsRead) {
  folder_.write("table.csv", blocks_of("docs/layouts.md", "csv").at(0));
  EXPECT_NEAR(json("layout table.csv --outputs none")["loudspeakers"][1]["gain"], std::pow(10, -1.5 / 20),
              1e-6);
}

TEST_F(Program, TheManualListsTheCodesOptionsAndWarnings) {
  const auto tool = std::filesystem::path(DSFS_PROGRAM).replace_filename("dsfs-reference");
  ASSERT_EQ(run_process({tool.string(), "."}, folder_.path()).status, 0);
  for (const std::string name : {"options.md", "warnings.md"})
    EXPECT_EQ(text(name), page("docs/" + name)) << "run build/dsfs-reference docs";
}

TEST(Manual, EveryLinkLeadsSomewhere) {
  const std::filesystem::path root = DSFS_SOURCE_DIR;
  std::vector<std::filesystem::path> pages{root / "README.md"};
  for (const auto& entry : std::filesystem::directory_iterator(root / "docs")) {
    if (entry.path().extension() == ".md") pages.push_back(entry.path());
  }
  for (const auto& path : pages) {
    const std::string text = read_file(path);
    for (std::size_t at = text.find("]("); at != std::string::npos; at = text.find("](", at + 1)) {
      const auto parts = split(text.substr(at + 2, text.find(')', at) - at - 2) + "#", '#');
      if (parts[0].starts_with("http")) continue;
      const auto target = parts[0].empty() ? path : path.parent_path() / parts[0];
      ASSERT_TRUE(std::filesystem::exists(target)) << target;
      if (parts.size() < 2 || parts[1].empty()) continue;
      EXPECT_THAT(replace_all(lower(read_file(target)), "'", ""),
                  HasSubstr("# " + replace_all(parts[1], "-", " ") + "\n"))
          << path;
    }
  }
}

}  // namespace
}  // namespace dsfs::test
