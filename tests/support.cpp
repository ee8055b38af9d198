#include "tests/support.hpp"

#include <rapidcheck.h>

#include "libdsfs/io/text.hpp"
#include "libdsfs/layout/presets.hpp"

namespace dsfs::test {

Scene scene_of(const std::string& layout, const SceneSettings& settings) {
  return Scene(load_layout(layout), settings);
}
Head shared_head(const std::string& name) {
  return Head::from_sofa(shared_file("data/hrtf/" + name + ".sofa"));
}

std::vector<std::string> codes(const Warnings& warnings) {
  std::vector<std::string> found;
  for (const Warning& warning : warnings) found.push_back(warning.code);
  return found;
}

std::vector<std::string> warning_codes(const Json& result) {
  std::vector<std::string> found;
  for (const Json& warning : result.at("warnings")) found.push_back(warning.at("code"));
  return found;
}

std::string refusal(const std::function<void()>& action) {
  try {
    action();
  } catch (const InputError& error) {
    return error.what();
  }
  return "";
}

void expect_near(Vec3 actual, Vec3 expected, double tolerance) {
  EXPECT_NEAR(actual.x, expected.x, tolerance);
  EXPECT_NEAR(actual.y, expected.y, tolerance);
  EXPECT_NEAR(actual.z, expected.z, tolerance);
}

std::vector<Row> read_csv(const std::string& path) {
  const auto lines = split(trim(replace_all(read_file(path), "\r", "")), '\n');
  const auto header = split(lines[0], ',');
  std::vector<Row> rows(lines.size() - 1);
  for (std::size_t i = 0; i < rows.size(); ++i) {
    const auto cells = split(lines[i + 1], ',');
    for (std::size_t k = 0; k < header.size(); ++k) rows[i][header[k]] = cells.at(k);
  }
  return rows;
}

double any_between(double low, double high) {
  constexpr int steps = 1'000'003;
  return low + (high - low) * *rc::gen::resize(rc::kNominalSize, rc::gen::inRange(0, steps)) / steps;
}

Layout any_layout(bool flat) {
  std::vector<Vec3> positions(static_cast<std::size_t>(any_between(3, 10)));
  for (Vec3& position : positions)
    position = any_between(2, 8) * unit_vector(any_between(-180, 180), flat ? 0 : any_between(-35, 90));
  Layout layout = layout_from_positions(positions);
  for (Loudspeaker& loudspeaker : layout.loudspeakers) loudspeaker.gain = any_between(0.3, 2);
  return layout;
}

Program::Program() { std::filesystem::create_directory_symlink(shared_file("data"), folder_ / "shared"); }

Finished Program::run(const std::string& line, const std::vector<std::string>& more) const {
  auto words = split_words(line);
  words.insert(words.begin(), DSFS_PROGRAM);
  words.insert(words.end(), more.begin(), more.end());
  return run_process(words, folder_.path());
}

Json Program::json(const std::string& line, const std::vector<std::string>& more) const {
  const Finished finished = run(line + " --json", more);
  EXPECT_EQ(finished.status, 0) << line << "\n" << finished.err;
  Json result = Json::parse(finished.out);
  EXPECT_EQ(result.at("format_version"), 1);
  EXPECT_TRUE(result.at("warnings").is_array());
  return result;
}

void Program::expect_refusal(const std::string& line, const std::vector<std::string>& words) const {
  const Finished finished = run(line);
  EXPECT_EQ(finished.status, 2) << line << "\n" << finished.err;
  EXPECT_EQ(finished.out, "") << line;
  for (const std::string& word : words) EXPECT_THAT(finished.err, HasSubstr(word)) << line;
}

}  // namespace dsfs::test
