#include "libdsfs/io/document.hpp"

#include <fmt/core.h>
#include <yaml-cpp/eventhandler.h>
#include <yaml-cpp/exceptions.h>
#include <yaml-cpp/parser.h>

#include <algorithm>
#include <map>
#include <nlohmann/json.hpp>
#include <pugixml.hpp>
#include <sstream>

#include "libdsfs/io/text.hpp"
#include "libdsfs/limits.hpp"

namespace dsfs::detail {
namespace {

/// Grows a tree from a parser's events, and stops at the limits before the memory is taken.
class Builder {
 public:
  Builder(std::string_view text, const std::string& file) : text_(text), file_(file) {}

  void move_to(std::size_t offset) {
    for (; offset_ < std::min(offset, text_.size()); ++offset_) line_ += text_[offset_] == '\n' ? 1 : 0;
  }
  [[noreturn]] void fail(const std::string& cause) const {
    throw InputError(fmt::format("{}: {}", place(file_, line_), cause));
  }

  void open(Node::Kind kind) {
    if (open_.size() > limits::nesting_depth)
      fail(fmt::format("nested deeper than the limit of {} levels", limits::nesting_depth));
    open_.push_back({kind, line_, take_key()});
    charge(open_.back().key.size());
  }

  const Node& close() {
    Node done = std::move(open_.back());
    open_.pop_back();
    return open_.back().children.emplace_back(std::move(done));
  }

  /// In a map, keys and values take turns.
  void scalar(std::string text) {
    charge(text.size());
    if (open_.back().kind == Node::map && !key_) {
      key_ = std::move(text);
    } else {
      open_.back().children.push_back({Node::scalar, line_, take_key(), std::move(text)});
    }
  }

  /// A copy costs as much as the original did.
  void repeat(const Node& node) {
    if (node.kind == Node::scalar) return scalar(node.text);
    open(node.kind);
    for (const Node& child : node.children) {
      if (node.kind == Node::map) scalar(child.key);
      repeat(child);
    }
    close();
  }

  /// Counts a copy that is kept elsewhere.
  void charge(const Node& node) {
    charge(node.key.size() + node.text.size());
    for (const Node& child : node.children) charge(child);
  }

  Node finish() { return open_[0].children.empty() ? Node{.line = 1} : std::move(open_[0].children[0]); }

 private:
  std::string take_key() {
    if (open_.back().kind == Node::map && !key_)
      fail("a key must be a single value; is a bracket left open?");
    return std::exchange(key_, std::nullopt).value_or("");
  }

  void charge(std::size_t bytes) {
    bytes_ += bytes;
    if (++nodes_ <= limits::document_nodes && bytes_ <= 4 * limits::text_file_bytes) return;
    fail(fmt::format("over the limit of {} values or {} MiB, counting those that aliases repeat",
                     limits::document_nodes, 4 * limits::text_file_bytes >> 20));
  }

  std::string_view text_;
  const std::string& file_;
  std::size_t offset_ = 0;
  int line_ = 1;
  std::size_t nodes_ = 0;
  std::size_t bytes_ = 0;
  std::vector<Node> open_{{Node::list}};
  std::optional<std::string> key_;
};

class JsonEvents final : public nlohmann::json::json_sax_t {
 public:
  JsonEvents(Builder& builder, std::istream& stream) : builder_(builder), stream_(stream) {}

  bool null() override { return scalar(""); }
  bool boolean(bool value) override { return scalar(value ? "true" : "false"); }
  bool number_integer(number_integer_t value) override { return scalar(std::to_string(value)); }
  bool number_unsigned(number_unsigned_t value) override { return scalar(std::to_string(value)); }
  // The parser puts the C locale's decimal mark into the text.
  bool number_float(number_float_t /*value*/, const string_t& text) override {
    return scalar(replace_all(text, ",", "."));
  }
  bool string(string_t& text) override { return scalar(text); }
  bool binary(binary_t& /*bytes*/) override { return false; }
  bool key(string_t& text) override { return scalar(text); }
  bool start_object(std::size_t /*size*/) override { return open(Node::map); }
  bool start_array(std::size_t /*size*/) override { return open(Node::list); }
  bool end_object() override { return end_array(); }
  bool end_array() override {
    builder_.close();
    return true;
  }
  bool parse_error(std::size_t offset, const std::string& /*token*/,
                   const nlohmann::json::exception& error) override {
    const std::string_view message = error.what();
    builder_.move_to(offset - 1);
    builder_.fail(
        fmt::format("not valid JSON: {}",
                    printable(message.substr(message.find(error.id == 101 ? ": " : "] ") + 2, 200))));
  }

 private:
  /// The parser has read one character past a number.
  void catch_up() {
    builder_.move_to(stream_.rdbuf()->pubseekoff(0, std::ios::cur, std::ios::in) - std::streamoff(1));
  }
  bool scalar(std::string text) {
    catch_up();
    builder_.scalar(std::move(text));
    return true;
  }
  bool open(Node::Kind kind) {
    catch_up();
    builder_.open(kind);
    return true;
  }

  Builder& builder_;
  std::istream& stream_;
};

class YamlEvents final : public YAML::EventHandler {
 public:
  explicit YamlEvents(Builder& builder) : builder_(builder) {}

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
    open(mark, Node::list, anchor);
  }
  void OnMapStart(const YAML::Mark& mark, const std::string& /*tag*/, YAML::anchor_t anchor,
                  YAML::EmitterStyle::value /*style*/) override {
    open(mark, Node::map, anchor);
  }
  void OnSequenceEnd() override { OnMapEnd(); }
  void OnMapEnd() override {
    const Node& done = builder_.close();
    if (open_anchors_.back() != YAML::NullAnchor) {
      builder_.charge(done);
      anchored_[open_anchors_.back()] = done;
    }
    open_anchors_.pop_back();
  }

 private:
  void open(const YAML::Mark& mark, Node::Kind kind, YAML::anchor_t anchor) {
    builder_.move_to(mark.pos);
    builder_.open(kind);
    open_anchors_.push_back(anchor);
  }

  Builder& builder_;
  std::vector<YAML::anchor_t> open_anchors_;
  std::map<YAML::anchor_t, Node> anchored_;
};

/// yaml-cpp can scan a whole bracketed value before its first event, at some 300 bytes for each mark.
void limit_yaml_marks(std::string_view text, const std::string& file) {
  constexpr std::size_t most = 250'000;
  const auto is_mark = [](char c) {
    return std::string_view("[]{},:?&*!\"'").find(c) != std::string_view::npos;
  };
  if (static_cast<std::size_t>(std::count_if(text.begin(), text.end(), is_mark)) <= most) return;
  throw InputError(
      fmt::format("{}: over the limit of {} brackets, commas and other marks in YAML", file, most));
}

void add_element(const pugi::xml_node& element, Builder& builder) {
  const auto local_name = [](std::string_view name) { return std::string(name.substr(name.find(':') + 1)); };
  builder.move_to(element.offset_debug());
  builder.scalar(local_name(element.name()));
  builder.open(Node::map);
  for (const pugi::xml_attribute& attribute : element.attributes()) {
    builder.scalar(attribute.name());
    builder.scalar(attribute.value());
  }
  for (const pugi::xml_node& child : element.children()) {
    if (child.type() == pugi::node_element) add_element(child, builder);
  }
  builder.close();
}

}  // namespace

Node parse_json(std::string_view text, const std::string& file) {
  Builder builder(text, file);
  std::istringstream stream{std::string(text)};
  JsonEvents events(builder, stream);
  nlohmann::json::sax_parse(stream, &events, nlohmann::json::input_format_t::json, /*strict=*/true,
                            /*ignore_comments=*/true);
  return builder.finish();
}

Node parse_yaml(std::string_view text, const std::string& file) {
  limit_yaml_marks(text, file);
  Builder builder(text, file);
  std::istringstream stream{std::string(text)};
  YamlEvents events(builder);
  try {
    YAML::Parser parser(stream);
    parser.HandleNextDocument(events);
    Builder rest(text, file);
    YamlEvents more(rest);
    if (parser.HandleNextDocument(more) && rest.finish().kind != Node::scalar)
      rest.fail("a second YAML document; keep one");
  } catch (const YAML::Exception& error) {
    throw InputError(fmt::format("{}: not valid YAML: {}", place(file, error.mark.line + 1),
                                 printable(error.msg.substr(0, 200))));
  }
  return builder.finish();
}

Node parse_xml(std::string_view text, const std::string& file) {
  Builder builder(text, file);
  pugi::xml_document document;
  const auto result =
      document.load_buffer(text.data(), text.size(), pugi::parse_default, pugi::encoding_utf8);
  if (!result) {
    builder.move_to(result.offset);
    builder.fail(fmt::format("not valid XML: {}", result.description()));
  }
  builder.open(Node::map);
  add_element(document.document_element(), builder);
  builder.close();
  return builder.finish();
}

}  // namespace dsfs::detail
