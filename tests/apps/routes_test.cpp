#include <rapidcheck.h>

#include <set>

#include "libdsfs/io/text.hpp"
#include "tests/apps/option_samples.hpp"

// The route by which options reach a study must not matter. tests/python/test_routes.py adds Python's routes.
namespace dsfs::test {
namespace {

/// A map's summary, or null for a study that is refused.
using Summary = Json;

std::size_t any_index_below(std::size_t count) {
  return *rc::gen::resize(rc::kNominalSize, rc::gen::inRange<std::size_t>(0, count));
}

class Routes : public testing::Test {
 protected:
  /// Up to `most` options of the whole table. Those that --only confines are few, so half of the draws are of
  /// them.
  [[nodiscard]] TypedOptions any_options(std::size_t most) const {
    static const std::set<std::string> about_groups{"--only", "--source",        "--length", "--directivity",
                                                    "--aim",  "--aim-elevation", "--raise"};
    TypedOptions options;
    const std::size_t count = 1 + any_index_below(most);
    while (options.size() < count) {
      const bool wants_groups = any_index_below(2) == 0;
      std::vector<Option> choices = study_options();
      std::erase_if(choices, [&](const Option& one) {
        return one.name == "--grid" || about_groups.contains(one.name) != wants_groups;
      });
      const Option& option = choices[any_index_below(choices.size())];
      const std::vector<std::string> values = samples_.of(option);
      options[option.name] = {values[any_index_below(values.size())]};
    }
    // Otherwise most of these would be refused on every route, which shows little.
    if (options.contains("--source") && options.at("--source").front() == "column")
      options["--length"] = {"1"};
    return options;
  }

  /// Returns the path of a venue file with own.csv and these options.
  [[nodiscard]] std::string venue_file(const TypedOptions& options) const {
    std::string text = "format_version: 1\nlayout: own.csv\ngrid: 5\n";
    for (const auto& [name, values] : options)
      text += Option{name}.key() + ": " + Json(values.front()).dump() + "\n";
    return samples_.folder().write("venue.dsfs", text);
  }

  static Summary summary_of(const std::function<Request()>& make_request) try {
    Request request = make_request();
    request.options["--outputs"] = {"none"};
    const Json result = Json::parse(run(request).json);
    const Json& fields = request.task == "compare" ? result["scenes"][0] : result;
    Summary summary;
    for (const char* key :
         {"sources", "audience_area_m2", "sweet_fraction", "enveloped_fraction", "diffuse_area_m2",
          "mean_envelopment", "mean_engulfment", "mean_direct_envelopment", "mean_direct_share"})
      summary[key] = fields.at(key);
    return summary;
  } catch (const InputError&) {
    return nullptr;
  }

  static Summary by_flags(const std::string& input, const TypedOptions& options) {
    return summary_of([&] { return Request{"map", {input}, options}; });
  }

  static Summary by_vary(const std::string& input, const TypedOptions& options) {
    std::vector<std::string> varied;
    for (const auto& [name, values] : options)
      varied.push_back(Option{name}.key() + "=" + values.front() + ";;");
    return summary_of([&] { return Request{"compare", {input}, {{"--vary", varied}}}; });
  }

  static Summary of_study(const std::function<Study()>& make_study) {
    return summary_of([&] { return Request{.task = "map", .studies = {make_study()}}; });
  }

  static Study with(Study study, const TypedOptions& options) {
    set_options(study, options);
    return study;
  }

  /// What a C++ program has that sets the fields itself.
  static Study as_fields_alone(Study study) {
    study.typed.clear();
    study.model = nullptr;
    return study;
  }

  static Study written_and_read(const Study& study) {
    return parse_study(format_venue(study), "written.dsfs");
  }

  /// A written venue holds aims as angles, whose rounding can move a wave to the next row of a table.
  static void assert_same(const Summary& expected, const Summary& actual, const std::string& route) {
    constexpr double tolerance = 1e-4;
    RC_LOG() << route << ": " << actual << "\n";
    RC_ASSERT(actual.is_null() == expected.is_null());
    for (const auto& field : expected.items())
      RC_ASSERT(std::abs(actual.at(field.key()).get<double>() - field.value().get<double>()) < tolerance);
  }

  OptionSamples samples_;
};

TEST_F(Routes, AgreeOnOptionsForALayout) {
  int mapped = 0;
  EXPECT_TRUE(rc::check([&] {
    const TypedOptions options = any_options(4);
    const std::string plain = venue_file({});
    const Summary expected = by_flags(plain, options);
    RC_LOG() << Json(options) << " gives " << expected << "\n";
    if (!expected.is_null()) ++mapped;
    const auto study = [&] { return with(load_study(plain), options); };
    assert_same(expected, by_vary(plain, options), "--vary");
    assert_same(expected, of_study(study), "set_options");
    assert_same(expected, of_study([&] { return as_fields_alone(study()); }), "fields");
    assert_same(expected, of_study([&] { return written_and_read(as_fields_alone(study())); }),
                "written fields");
    assert_same(expected, by_flags(venue_file(options), {}), "venue file");
  }));
  EXPECT_GT(mapped, 0);
}

TEST_F(Routes, AgreeOnOptionsThatAreLaidOverAVenue) {
  int mapped = 0;
  EXPECT_TRUE(rc::check([&] {
    const TypedOptions in_venue = any_options(3);
    const TypedOptions options = any_options(3);
    const std::string venue = venue_file(in_venue);
    const Summary expected = by_flags(venue, options);
    RC_LOG() << Json(options) << " over " << Json(in_venue) << " gives " << expected << "\n";
    if (!expected.is_null()) ++mapped;
    assert_same(expected, by_vary(venue, options), "--vary");
    assert_same(expected, of_study([&] { return with(as_fields_alone(load_study(venue)), options); }),
                "fields");
    assert_same(expected, of_study([&] { return written_and_read(with(load_study(venue), options)); }),
                "written");
  }));
  EXPECT_GT(mapped, 0);
}

}  // namespace
}  // namespace dsfs::test
