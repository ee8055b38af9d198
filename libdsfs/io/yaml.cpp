#include <fmt/format.h>
#include <yaml-cpp/eventhandler.h>
#include <yaml-cpp/exceptions.h>
#include <yaml-cpp/parser.h>

#include <algorithm>
#include <map>
#include <sstream>

#include "libdsfs/io/tree_builder.hpp"

namespace dsfs::detail {
namespace {

class YamlEvents final : public YAML::EventHandler {
 public:
  explicit YamlEvents(TreeBuilder& builder) : builder_(builder) {}

  void OnDocumentStart(const YAML::Mark& /*mark*/) override {}
  void OnDocumentEnd() override {}
  void OnNull(const YAML::Mark& mark, YAML::anchor_t anchor) override { OnScalar(mark, "", anchor, ""); }
  void OnScalar(const YAML::Mark& mark, const std::string& /*tag*/, YAML::anchor_t anchor,
                const std::string& value) override {
    builder_.move_to(mark.pos);
    builder_.scalar(value);
    if (anchor != YAML::NullAnchor) anchored_[anchor] = {.text = value};
  }
  void OnAlias(const YAML::Mark& mark, YAML::anchor_t anchor) override {
    builder_.move_to(mark.pos);
    if (!anchored_.contains(anchor)) builder_.fail("an alias refers to the value that holds it");
    builder_.repeat(anchored_.at(anchor));
  }
  void OnSequenceStart(const YAML::Mark& mark, const std::string& /*tag*/, YAML::anchor_t anchor,
                       YAML::EmitterStyle::value /*style*/) override {
    open(mark, TreeNode::list, anchor);
  }
  void OnMapStart(const YAML::Mark& mark, const std::string& /*tag*/, YAML::anchor_t anchor,
                  YAML::EmitterStyle::value /*style*/) override {
    open(mark, TreeNode::map, anchor);
  }
  void OnSequenceEnd() override { OnMapEnd(); }
  void OnMapEnd() override {
    const TreeNode& done = builder_.close();
    if (open_anchors_.back() != YAML::NullAnchor) {
      builder_.charge(done);
      anchored_[open_anchors_.back()] = done;
    }
    open_anchors_.pop_back();
  }

 private:
  void open(const YAML::Mark& mark, TreeNode::Kind kind, YAML::anchor_t anchor) {
    builder_.move_to(mark.pos);
    builder_.open(kind);
    open_anchors_.push_back(anchor);
  }

  TreeBuilder& builder_;
  std::vector<YAML::anchor_t> open_anchors_;
  std::map<YAML::anchor_t, TreeNode> anchored_;
};

/// yaml-cpp can scan a whole bracketed value before its first event, at some 300 bytes for each mark.
void limit_yaml_marks(std::string_view text, const std::string& file) {
  constexpr std::size_t most = 250'000;
  // Only a collection in brackets is scanned ahead, so a line that closes all of its own counts for itself
  // alone.
  std::size_t marks = 0;
  std::size_t most_at_once = 0;
  int depth = 0;
  bool closed_for_sure = true;
  for (const char c : text) {
    depth += c == '[' || c == '{' ? 1 : c == ']' || c == '}' ? -1 : 0;
    if (std::string_view("[]{},:?&*!\"'").find(c) != std::string_view::npos)
      most_at_once = std::max(most_at_once, ++marks);
    if (c == '\n') closed_for_sure = closed_for_sure && depth == 0;
    if (c == '\n' && closed_for_sure) marks = 0;
  }
  if (most_at_once <= most) return;
  throw InputError(
      fmt::format("{}: over the limit of {} brackets, commas and other marks in YAML", file, most));
}

}  // namespace

TreeNode parse_yaml(std::string_view text, const std::string& file) {
  limit_yaml_marks(text, file);
  TreeBuilder builder(text, file);
  std::istringstream stream{std::string(text)};
  YamlEvents events(builder);
  try {
    YAML::Parser parser(stream);
    parser.HandleNextDocument(events);
    TreeBuilder rest(text, file);
    YamlEvents more(rest);
    if (parser.HandleNextDocument(more) && rest.finish().kind != TreeNode::scalar)
      rest.fail("a second YAML document; keep one");
  } catch (const YAML::Exception& error) {
    throw InputError(fmt::format("{}: not valid YAML: {}", place(file, error.mark.line + 1),
                                 printable(error.msg.substr(0, 200))));
  }
  return builder.finish();
}

}  // namespace dsfs::detail
