#include <set>

#include "libdsfs/io/text.hpp"
#include "tests/apps/option_samples.hpp"

// In every command, every option changes the result or is reported, and none that is reported changes it.
namespace dsfs::test {
namespace {

struct BaseRequest {
  std::string name;
  std::string line;  ///< The task, its inputs, and options as NAME=VALUE.
  /// Options that the task does use, but that change nothing here, for the reason that the row gives.
  std::set<std::string> without_consequence;
};

void PrintTo(const BaseRequest& base, std::ostream* stream) { *stream << base.line; }

/// All that a run gives.
struct Observed {
  bool is_refused = false;
  Json fields;
  std::vector<float> samples;
  std::string stimulus;  ///< The bytes of a listening test's first one.
  Warnings warnings;

  [[nodiscard]] bool has_result_of(const Observed& other) const {
    return fields == other.fields && samples == other.samples && stimulus == other.stimulus;
  }
};

class EachOption : public testing::TestWithParam<BaseRequest> {
 protected:
  [[nodiscard]] Request base_request() const {
    const std::vector<std::string> words = split_words(GetParam().line);
    Request request{.task = words.front(), .in_memory = words.front() != "experiment"};
    for (const std::string& word : std::span(words).subspan(1)) {
      if (word.starts_with("--")) {
        const std::size_t equals = word.find('=');
        request.options[word.substr(0, equals)].push_back(samples_.expanded(word.substr(equals + 1)));
      } else {
        request.inputs.push_back(samples_.expanded(word));
      }
    }
    for (const Option& option : task_named(request.task).options) {
      if (option.name == "--outputs") request.options[option.name] = {"none"};
    }
    if (!request.in_memory) request.options["--output"] = {samples_.folder() / "test"};
    return request;
  }

  [[nodiscard]] Observed observe(const Request& request) const try {
    const Result result = run(request);
    Observed observed{
        .fields = Json::parse(result.json), .samples = result.samples, .warnings = result.warnings};
    observed.fields.erase("warnings");
    if (!request.in_memory) {
      const std::string file = observed.fields["stimuli"][0]["file"];
      observed.stimulus = read_file(samples_.folder() / ("test/" + file));
    }
    return observed;
  } catch (const InputError&) {
    return {.is_refused = true};
  }

  /// Tries the option's values until one of them is noticed.
  [[nodiscard]] bool is_noticed(const Option& option, const Observed& before) const {
    for (const std::string& value : samples_.of(option)) {
      Request request = base_request();
      request.options[option.name] = {value};
      const Observed after = observe(request);
      if (after.is_refused) return true;
      bool warns_anew = false;
      for (const Warning& warning : after.warnings) {
        const auto is_same = [&](const Warning& old) { return old.message == warning.message; };
        if (std::any_of(before.warnings.begin(), before.warnings.end(), is_same)) continue;
        warns_anew = true;
        // An option may be idle in one scene of several.
        const bool calls_it_idle = warning.message.starts_with(option.name + " has no effect") &&
                                   warning.message.find("(only in ") == std::string::npos;
        EXPECT_TRUE(!calls_it_idle || after.has_result_of(before)) << "This is wrong: " << warning.message;
      }
      if (warns_anew || !after.has_result_of(before)) return true;
    }
    return false;
  }

  void check_all_options() const {
    const Request base = base_request();
    const Observed before = observe(base);
    ASSERT_FALSE(before.is_refused) << refusal([&] { run(base); });
    for (const Option& option : task_named(base.task).options) {
      const bool is_set_flag = option.value.empty() && base.options.contains(option.name);
      if (option.group == "Output" || is_set_flag || GetParam().without_consequence.contains(option.name))
        continue;
      EXPECT_TRUE(is_noticed(option, before)) << option.name << " is ignored in silence";
    }
  }

 private:
  OptionSamples samples_;
};

class EachOptionOfSlowTask : public EachOption {};

TEST_P(EachOption, ChangesSomethingOrIsReported) { check_all_options(); }
TEST_P(EachOptionOfSlowTask, FullSizeRunChangesSomethingOrIsReported) { check_all_options(); }

// The built-in heads have ears that are mirror images, so their ILD is 0 in every diffuse field.
const std::set<std::string> symmetric_head{"--reference"};

const std::vector<BaseRequest> quick_requests{
    {"map", "map @/own.csv --grid=7 --ild-jnd=5", symmetric_head},
    {"probe", "probe @/own.csv --at=0,0 --at=1,0.5 --ild-jnd=3", symmetric_head},
    {"layout", "layout @/own.csv --at=1,0.5", {}},
    {"analyze", "analyze @/ears.wav", {}},
    {"hrtf", "hrtf", {}},
    {"curve", "curve --azimuth=30", symmetric_head},
    {"shell", "shell", {}},
    {"wfs", "wfs", {}}};

const std::vector<BaseRequest> slow_requests{
    {"map_of_blocks", "map @/examples/balcony.dsfs --grid=7", symmetric_head},
    {"map_of_one_group", "map @/own.csv --grid=7 --only=front --raise=0.1 --room=12x10x5,0.5 --ild-jnd=5",
     symmetric_head},
    {"map_in_dome", "map @/own.csv --grid=7 --room=dome:8 --t60=1 --room-height=2 --ild-jnd=5",
     symmetric_head},
    {"probe_in_model", "probe @/examples/chapel.dsfs --at=0,0 --at=1,0.5", symmetric_head},
    {"compare", "compare @/own.csv ring:6 --grid=7", symmetric_head},
    {"optimize_gains", "optimize @/own.csv --grid=7", symmetric_head},
    {"optimize_aims", "optimize @/own.csv --directivity=0.4 --aim-elevation=-40 --free=aims --grid=5",
     symmetric_head},
    {"plan_from_nothing", "plan --room=11x5x3,0.4 --audience=rect:3x2 --count=3 --target=0 --grid=5",
     symmetric_head},
    // Positions only serve to find and to check each loudspeaker's response.
    {"measure",
     "measure @/own.csv --responses=@/responses",
     {"--center", "--front", "--radius", "--clockwise", "--scale", "--lean", "--raise"}},
    {"measure_in_room", "measure @/own.csv --responses=@/responses --room=9x8x4,0.3", symmetric_head},
    {"render", "render @/own.csv --at=1,0.5 --seconds=0.5", symmetric_head},
    // At the central seat, every loudspeaker is heard on its axis, and only the ratios of distances count.
    {"render_feeds",
     "render @/own.csv --loudspeakers=true --seconds=0.5",
     {"--reference", "--directivity", "--scale"}},
    {"experiment_at_seat", "experiment @/own.csv --at=1,0.5 --seconds=0.5", {}},
    {"experiment", "experiment @/own.csv --grid=9 --seconds=0.5", {}},
    {"reproduce", "reproduce", {}}};

std::string case_name(const testing::TestParamInfo<BaseRequest>& info) { return info.param.name; }

INSTANTIATE_TEST_SUITE_P(Requests, EachOption, testing::ValuesIn(quick_requests), case_name);
INSTANTIATE_TEST_SUITE_P(Requests, EachOptionOfSlowTask, testing::ValuesIn(slow_requests), case_name);

TEST(BaseRequests, CoverEveryTask) {
  std::set<std::string> covered;
  for (const auto* requests : {&quick_requests, &slow_requests}) {
    for (const BaseRequest& base : *requests) covered.insert(split_words(base.line).front());
  }
  for (const Task& task : tasks()) EXPECT_THAT(covered, Contains(task.name));
}

}  // namespace
}  // namespace dsfs::test
