#include "libdsfs/io/files.hpp"

#include "tests/support.hpp"

namespace dsfs::test {
namespace {

TEST(OutputFiles, ReplaceTheirTargetsOnlyInCommit) {
  const ScratchFolder folder;
  const std::string target = folder.write("result", "old");
  OutputFiles().write(target, "abandoned");
  EXPECT_EQ(read_file(target), "old");
  EXPECT_EQ(std::distance(std::filesystem::directory_iterator(folder.path()), {}), 1);

  OutputFiles files;
  files.write(target, "new");
  EXPECT_EQ(read_file(target), "old");
  files.commit();
  EXPECT_EQ(read_file(target), "new");
}

TEST(OutputFiles, RefuseAnInputUnderAnyName) {
  const ScratchFolder folder;
  const std::string input = folder.write("input", "precious");
  std::filesystem::create_symlink(input, folder / "link");
  for (const auto* name : {"input", "link", "./input", "new/../input"}) {
    EXPECT_THAT(refusal([&] { OutputFiles({input}).write(folder / name, ""); }), HasSubstr("is an input"))
        << name;
  }
}

}  // namespace
}  // namespace dsfs::test
