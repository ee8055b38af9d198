// These need only libdsfs/system/ and GoogleTest, so that they also run under Wine.
#include "libdsfs/system/system.hpp"

#include <gtest/gtest.h>

#include <fstream>
#include <random>

namespace dsfs::system {
namespace {

namespace fs = std::filesystem;

constexpr const char* foreign_name = "Größe 音";
std::vector<std::string> own_arguments;

class System : public testing::Test {
 protected:
  System() { fs::create_directories(folder_); }
  ~System() override { fs::remove_all(folder_); }

  [[nodiscard]] static std::string text_of(const fs::path& path) {
    const File file(path);
    std::string text(file.size() + 5, 0);
    text.resize(file.read_at(0, text));
    return text;
  }
  void write(const fs::path& target, const std::string& text) const {
    StagedFile file(folder_ / "staged");
    file.write_at(0, text);
    file.prepare();
    file.replace(target);
  }

  // GCC before 13 takes a narrow path for Latin-1 on Windows.
  const fs::path folder_ =
      fs::temp_directory_path() / fs::path(u8"Größe 音").concat(std::to_string(std::random_device()()));
  const fs::path target_ = folder_ / u8"Größe 音";
};

TEST_F(System, AStagedFileReplacesItsTargetWholeOrLeavesNothing) {
  write(target_, "old");
  StagedFile(folder_ / "staged").write_at(0, "abandoned");
  EXPECT_EQ(text_of(target_), "old");
  write(target_, std::string("new\r\n\0\x1a!", 8));
  EXPECT_EQ(text_of(target_), std::string("new\r\n\0\x1a!", 8));
  EXPECT_EQ(std::distance(fs::directory_iterator(folder_), {}), 1);
  EXPECT_EQ(fs::directory_iterator(folder_)->path().filename().string(), foreign_name);
}

TEST_F(System, FilesAreReadAndWrittenByPosition) {
  const StagedFile file(folder_ / "staged");
  file.write_at(0, "abcdef");
  file.write_at(2, "XY");
  std::string part(4, 0);
  EXPECT_EQ(file.read_at(3, part), 3U);
  EXPECT_EQ(part.substr(0, 3), "Yef");
  file.clear();
  EXPECT_EQ(file.size(), 0);
  EXPECT_THROW(File(folder_ / "missing"), std::system_error);
  EXPECT_TRUE(can_write_in(folder_));
  EXPECT_FALSE(can_write_in(folder_ / "missing"));
}

TEST_F(System, AMappedFileStaysAsItIs) {
  write(target_, "bytes");
  {
    const MappedFile mapped(target_);
    EXPECT_EQ(std::string(mapped.bytes().data(), mapped.bytes().size()), "bytes");
    mapped.bytes()[0] = 'B';
  }
  EXPECT_EQ(text_of(target_), "bytes");
}

TEST_F(System, AStampChangesWithItsFile) {
  EXPECT_EQ(file_stamp(target_), std::nullopt);
  write(target_, "one");
  const auto stamp = file_stamp(target_);
  EXPECT_EQ(file_stamp(target_), stamp);
  write(target_, "two");
  EXPECT_NE(file_stamp(target_), stamp);
}

TEST_F(System, ArgumentsReachAProgramUnchanged) {
  const Exit exit = run_program(
      {fs::absolute(own_arguments[0]).string(), "--echo", foreign_name, "a \"b\" c\\", "", "\\\""}, folder_,
      folder_ / "out", folder_ / "err");
  EXPECT_EQ(exit.status, 7);
  EXPECT_EQ(text_of(folder_ / "out"), std::string(foreign_name) + "|a \"b\" c\\||\\\"|");
  EXPECT_THROW(run_program({"no-such-program"}, folder_, folder_ / "out", folder_ / "err"),
               std::system_error);
}

TEST_F(System, NumbersAreWholeAndFinite) {
  EXPECT_EQ(parse_double("-1.5e2"), -150);
  EXPECT_EQ(parse_double(".1"), 0.1);
  for (const char* text : {"", "1,5", " 1", "1e", "+1", "0x10", "inf", "nan", "1e999", "-"})
    EXPECT_EQ(parse_double(text), std::nullopt) << text;
}

TEST_F(System, PagesAreZeroedAndFunctionsAreFound) {
  constexpr std::size_t bytes = 64 << 20;
  auto* const pages = static_cast<char*>(allocate_pages(bytes));
  EXPECT_EQ(pages[bytes - 1], 0);
  pages[bytes - 1] = 1;
  free_pages(pages, bytes);
  EXPECT_NE(find_function("", "strlen"), nullptr);
  EXPECT_EQ(find_function("", "no_such_function"), nullptr);
  EXPECT_THROW(load_function("no_such_library", "strlen"), std::runtime_error);
  std::FILE* const stream = open_null_stream();
  ASSERT_NE(stream, nullptr);
  std::fclose(stream);
}

}  // namespace
}  // namespace dsfs::system

int main(int argc, char** argv) {
  const auto& arguments = dsfs::system::own_arguments = dsfs::system::start_program(argc, argv);
  if (arguments.size() > 1 && arguments[1] == "--echo") {
    for (std::size_t i = 2; i < arguments.size(); ++i) std::printf("%s|", arguments[i].c_str());
    return 7;
  }
  testing::InitGoogleTest(&argc, argv);
  return RUN_ALL_TESTS();
}
