#include "apps/study/core/study_files.hpp"

#include <fmt/format.h>

#include "libdsfs/io/files.hpp"
#include "libdsfs/io/text.hpp"
#include "libdsfs/layout/presets.hpp"
#include "libdsfs/warnings.hpp"

namespace dsfs {

using namespace app;

namespace {

constexpr const char* listed_audience_name = "the audience";

template <class Content>
using ParsedPart = Study::Model::Parsed<Content> Study::Model::*;

/// Gives the study a model of its own to change, since copies of a study share theirs.
Study::Model& own_model_of(Study& study) {
  const auto model = std::make_shared<Study::Model>(study.model ? *study.model : Study::Model{});
  study.model = model;
  return *model;
}

template <class Content>
void keep_parsed(Study& study, ParsedPart<Content> part, const std::string& source, Content content) {
  own_model_of(study).*part = {source, std::make_shared<const Content>(std::move(content))};
}

template <class Content>
std::shared_ptr<const Content> parsed_once(Study& study, ParsedPart<Content> part, const std::string& source,
                                           Content (*parse)(const std::string&)) {
  const bool is_known = study.model && (*study.model.*part).content && (*study.model.*part).source == source;
  if (!is_known) keep_parsed(study, part, source, parse(source));
  return (*study.model.*part).content;
}

UnplacedAudience parse_polygon(const std::string& corners) {
  AudienceBlock outline{.has_heights = false};
  for (const std::string& corner : split(corners, ';')) {
    const auto xy = read_numbers(corner, ',', {2, 2}, "--audience", "X,Y", limits::coordinate_m);
    outline.corners_m.push_back({xy[0], xy[1], 0});
  }
  // The first corner may be repeated at the end.
  if (outline.corners_m.size() > limits::outline_corners + 1)
    throw InputError(fmt::format("--audience: over the limit of {} corners", limits::outline_corners));
  return {.name = listed_audience_name, .blocks = {outline}};
}

UnplacedAudience parse_audience_option(const std::string& text) {
  const std::string after_colon = text.substr(text.find(':') + 1);
  if (text.starts_with("polygon:")) return parse_polygon(after_colon);
  if (text.starts_with("table:")) return read_audience(after_colon, listed_audience_name);
  if (!input_exists(text))
    throw InputError(fmt::format(
        "--audience: {} is not hull, circle:R, rect:XxY, polygon:X,Y;X,Y;X,Y or a file", quote(text)));
  return read_audience(read_small_file(text), printable(text));
}

/// What get_option() shows for listed blocks, and what --audience takes back.
std::string audience_option_for(const std::vector<AudienceBlock>& blocks) {
  const bool has_heights = blocks.front().has_heights;
  std::string text = has_heights ? "table:block,x,y,z\n" : "table:block,x,y\n";
  for (const AudienceBlock& block : blocks) {
    for (const Vec3& corner : block.corners_m) {
      const std::array values{corner.x, corner.y, corner.z};
      text += text_to_cell(block.name) + "," +
              exact_numbers(std::span(values).first(has_heights ? 3 : 2), ",") + "\n";
    }
  }
  return text;
}

void use_scope_paths(TypedOptions& scope, const UsePath& use) {
  for (auto& [name, values] : scope) {
    const OptionRow& row = option_row_named(name);
    if (!row.per_loudspeaker || values.empty()) continue;
    Study alone;
    set_option(alone, name, values.back());
    row.with_file(alone, use);
    values.back() = row.write(alone);
  }
}

}  // namespace

std::shared_ptr<const UnplacedLayout> app::parsed_layout(Study& study) {
  return parsed_once(study, &Study::Model::layout, study.layout, detail::read_layout);
}

std::shared_ptr<const UnplacedAudience> app::parsed_audience(Study& study) {
  const std::string& text = study.audience;
  if (text == "hull" || text.starts_with("circle:") || text.starts_with("rect:")) return nullptr;
  return parsed_once(study, &Study::Model::audience, text, parse_audience_option);
}

void app::share_parsed(const Study& from, Study& to) {
  if (!from.model) return;
  Study::Model& model = own_model_of(to);
  if (!model.layout.content) model.layout = from.model->layout;
  if (!model.audience.content) model.audience = from.model->audience;
}

void app::keep_warnings(Study& study, const Warnings& warnings) {
  if (!warnings.empty()) merge_warnings(own_model_of(study).warnings, warnings);
}

void app::set_audience_blocks(Study& study, std::vector<AudienceBlock> blocks) {
  set_option(study, "--audience", audience_option_for(blocks));
  keep_parsed(study, &Study::Model::audience, study.audience,
              UnplacedAudience{.name = listed_audience_name, .blocks = std::move(blocks)});
}

void app::for_each_path(Study& study, const UsePath& use) {
  for (const OptionRow& row : option_rows()) row.with_file(study, use);
  for (TypedOptions& scope : study.earlier_scopes) use_scope_paths(scope, use);
  if (!study.loudspeakers) return;
  for (Loudspeaker& one : study.loudspeakers->loudspeakers) use_balloon_path(one.directivity, use);
}

UsePath app::anchored_in(const std::filesystem::path& folder) {
  return [folder](std::string& path) { path = std::filesystem::absolute(folder / path).string(); };
}

std::vector<std::string> files_of(const Study& study) {
  std::vector<std::string> paths;
  const UsePath add = [&](const std::string& path) {
    if (!path.empty() && std::find(paths.begin(), paths.end(), path) == paths.end()) paths.push_back(path);
  };
  Study copy = study;
  if (!copy.loudspeakers && !copy.layout.empty() && !is_preset(copy.layout)) {
    add(copy.layout);
    try {
      copy.loudspeakers = parsed_layout(copy)->layout;
    } catch (const InputError&) {  // NOLINT(bugprone-empty-catch): the task reports a bad layout.
    }
  }
  for_each_path(copy, add);
  return paths;
}

}  // namespace dsfs
