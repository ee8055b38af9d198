#pragma once

#include <gmock/gmock.h>

#include <functional>
#include <map>
#include <nlohmann/json.hpp>

#include "apps/bench/process.hpp"
#include "dsfs/map.hpp"
#include "libdsfs/math/vector.hpp"

#define SKIP_WITHOUT_SHARED() \
  if (!std::filesystem::exists(shared_file("data"))) GTEST_SKIP() << "../shared is missing"

namespace dsfs::test {

using namespace detail;
using namespace harness;
using testing::Contains;
using testing::HasSubstr;
using testing::Not;
using Json = nlohmann::json;

Scene scene_of(const std::string& layout, const SceneSettings& settings = {});
/// A file of ../shared/data/hrtf, without its extension.
Head shared_head(const std::string& name);

std::vector<std::string> codes(const Warnings& warnings);
std::vector<std::string> warning_codes(const Json& result);
/// The message of the InputError that the action throws; empty if it throws none.
std::string refusal(const std::function<void()>& action);
void expect_near(Vec3 actual, Vec3 expected, double tolerance);

/// A CSV file without quotes, by its header.
struct Row : std::map<std::string, std::string> {
  [[nodiscard]] double number(const std::string& column) const { return std::stod(at(column)); }
};
std::vector<Row> read_csv(const std::string& path);

/// For properties: a value that RapidCheck picks from the range.
double any_between(double low, double high);
/// Three to nine loudspeakers anywhere, at ear height if `flat`.
Layout any_layout(bool flat);

/// Runs the program in a folder of its own, in which "shared" leads to ../shared/data.
class Program : public testing::Test {
 protected:
  Program();
  /// The line is split at spaces; `more` words are not.
  [[nodiscard]] Finished run(const std::string& line, const std::vector<std::string>& more = {}) const;
  /// Expects success, and returns the result of --json.
  Json json(const std::string& line, const std::vector<std::string>& more = {}) const;
  /// Expects status 2, nothing on standard output, and each of the words in the message.
  void expect_refusal(const std::string& line, const std::vector<std::string>& words) const;
  [[nodiscard]] std::string text(const std::string& file) const { return read_file(folder_ / file); }
  [[nodiscard]] bool exists(const std::string& file) const { return std::filesystem::exists(folder_ / file); }

  ScratchFolder folder_;
};

}  // namespace dsfs::test
