#include <nlohmann/json.hpp>
#include <sstream>

#include "libdsfs/io/tree_builder.hpp"

namespace dsfs::detail {
namespace {

class JsonEvents final : public nlohmann::json::json_sax_t {
 public:
  JsonEvents(TreeBuilder& builder, std::istream& stream) : builder_(builder), stream_(stream) {}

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
  bool start_object(std::size_t /*size*/) override { return open(TreeNode::map); }
  bool start_array(std::size_t /*size*/) override { return open(TreeNode::list); }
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
  bool open(TreeNode::Kind kind) {
    catch_up();
    builder_.open(kind);
    return true;
  }

  TreeBuilder& builder_;
  std::istream& stream_;
};

}  // namespace

TreeNode parse_json(std::string_view text, const std::string& file) {
  TreeBuilder builder(text, file);
  std::istringstream stream{std::string(text)};
  JsonEvents events(builder, stream);
  nlohmann::json::sax_parse(stream, &events, nlohmann::json::input_format_t::json, /*strict=*/true,
                            /*ignore_comments=*/true);
  return builder.finish();
}

}  // namespace dsfs::detail
