#include "libdsfs/io/files.hpp"

#include <array>

#include "apps/bench/synthetic_head.hpp"
#include "binaural/files/audio_file.hpp"
#include "libdsfs/balloon/balloon.hpp"
#include "libdsfs/room/enclosure.hpp"
#include "tests/audio_support.hpp"

namespace dsfs::test {
namespace {

/// Each test reads the same bytes from a file on disk and from a held one.
class InputFiles : public testing::Test {
 protected:
  [[nodiscard]] std::array<std::string, 2> on_disk_and_held(const std::string& name,
                                                            const std::string& bytes) const {
    return {folder_.write(name, bytes), hold_file(name, bytes)};
  }

  /// The file on disk is sparse, and so is made quickly.
  [[nodiscard]] std::array<std::string, 2> zeros_on_disk_and_held(const std::string& name,
                                                                  std::size_t size_bytes) const {
    const std::string on_disk = folder_.write(name, "");
    std::filesystem::resize_file(on_disk, size_bytes);
    return {on_disk, hold_file(name, std::string(size_bytes, '\0'))};
  }

  ScratchFolder folder_;
};

TEST_F(InputFiles, GiveTheirBytesInEveryWay) {
  for (const std::string& path : on_disk_and_held("digits", "0123456789")) {
    SCOPED_TRACE(path);
    InputFile file(path);
    EXPECT_EQ(file.size_bytes(), 10U);
    EXPECT_EQ(file.bytes_at(2, 3), "234");
    EXPECT_EQ(file.bytes_at(8, 5), "89");
    for (const int outside : {-1, 10, 11}) EXPECT_EQ(file.bytes_at(outside, 5), "");
    const std::span<char> mapped = file.map();
    EXPECT_EQ(std::string(mapped.begin(), mapped.end()), "0123456789");
    mapped[0] = 'x';
    EXPECT_EQ(read_whole_file(path, 10, "digits"), "0123456789");
  }
}

TEST_F(InputFiles, ExistAndHaveAStampUnlessTheyAreMissing) {
  for (const std::string& path : on_disk_and_held("present", "bytes")) {
    EXPECT_TRUE(input_exists(path));
    EXPECT_TRUE(input_stamp(path).has_value());
    const std::string missing = path + ".missing";
    EXPECT_FALSE(input_exists(missing));
    EXPECT_FALSE(input_stamp(missing).has_value());
    EXPECT_THAT(refusal([&] { read_small_file(missing); }), HasSubstr(missing + "': cannot read it"));
  }
  EXPECT_THAT(refusal([&] { read_small_file(folder_.path()); }), HasSubstr("is not a regular file"));
}

TEST_F(InputFiles, GiveTheSameHead) {
  write_synthetic_head(folder_ / "written.sofa", {});
  const auto ild_db = [](const std::string& path) {
    const Listener listener(Head::from_sofa(path), {.yaw_deg = 0, .reference = IldReference::none});
    const Layout on_the_left{.loudspeakers = {{.position_m = {0, 1, 0}}}};
    return probe(Scene(on_the_left), listener, {}).ild_db;
  };
  const auto [on_disk, held] = on_disk_and_held("head.sofa", read_file(folder_ / "written.sofa"));
  const double held_ild_db = ild_db(held);
  EXPECT_EQ(held_ild_db, ild_db(on_disk));
  // The synthetic head's ears hear a source at its side with the amplitudes 1.5 and 0.5.
  EXPECT_NEAR(held_ild_db, amplitude_to_db(3), 0.06);
}

TEST_F(InputFiles, GiveTheSameModel) {
  const std::string box =
      "v -3 -2 -1\nv 3 -2 -1\nv 3 2 -1\nv -3 2 -1\nv -3 -2 2\nv 3 -2 2\nv 3 2 2\nv -3 2 2\n"
      "f 1 2 3 4\nf 5 6 7 8\nf 1 2 6 5\nf 2 3 7 6\nf 3 4 8 7\nf 4 1 5 8\n";
  for (const std::string& path : on_disk_and_held("box.obj", box)) {
    SCOPED_TRACE(path);
    const auto shell = Shell::of({.model = {.file = path}});
    EXPECT_EQ(shell->walls.faces().triangles.size(), 12U);
    EXPECT_TRUE(shell->walls.is_plain());
    expect_near(shell->walls.box().low_m, {-3, -2, -1}, 0);
    expect_near(shell->walls.box().high_m, {3, 2, 2}, 0);
  }
}

TEST_F(InputFiles, GiveTheSameAudio) {
  constexpr std::size_t frames = 4800;
  const std::vector<float> noise = gaussian_noise(frames, 1);
  for (const std::string& path :
       on_disk_and_held("noise.wav", read_file(write_audio(folder_ / "written.wav", {noise})))) {
    AudioReader reader(path);
    const std::span<const float> samples = reader.read(frames + 1);
    EXPECT_EQ(std::vector(samples.begin(), samples.end()), noise) << path;
  }
}

TEST_F(InputFiles, HaveTheSameLimits) {
  for (const std::string& path : zeros_on_disk_and_held("long.csv", limits::text_file_bytes + 1))
    EXPECT_THAT(refusal([&] { read_small_file(path); }), HasSubstr("limit of 4 MiB for text files"));
  for (const std::string& path : zeros_on_disk_and_held("long.tab", limits::balloon_file_bytes + 1))
    EXPECT_THAT(refusal([&] { Balloon::load(path); }), HasSubstr("limit of 32 MiB for a directivity"));
  for (const std::string& path : zeros_on_disk_and_held("long.obj", limits::model_file_bytes + 1))
    EXPECT_THAT(refusal([&] { Shell::of({.model = {.file = path}}); }), HasSubstr("limit of 128 MiB"));
  for (const std::string& path : on_disk_and_held("empty", "")) {
    EXPECT_THAT(refusal([&] { Head::from_sofa(path); }), HasSubstr(path + ": the file is empty"));
    EXPECT_THAT(refusal([&] { const AudioReader reader(path); }),
                HasSubstr(path + ": cannot read it as audio"));
  }
}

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
