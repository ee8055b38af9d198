#pragma once

#include <optional>
#include <string>
#include <string_view>
#include <vector>

#include "libdsfs/io/numbers.hpp"

namespace dsfs::detail {

/// A value of a JSON, YAML or XML document. An XML element is a map of its attributes and its children.
struct TreeNode {
  enum Kind { scalar, list, map };
  Kind kind = scalar;
  int line = 0;
  std::string key;   ///< Its name in a map.
  std::string text;  ///< A scalar as written; empty for null.
  std::vector<TreeNode> children;
};

// Each throws an InputError for bad syntax, and past the limits on nesting and size.
TreeNode parse_json(std::string_view text, const std::string& file);
TreeNode parse_yaml(std::string_view text, const std::string& file);
TreeNode parse_xml(std::string_view text, const std::string& file);

/// Reads a node, with errors that name the file, the line and the key. Keys match in any letter case.
class Entry {
 public:
  Entry(const TreeNode& node, const std::string& file) : node_(&node), file_(&file) {}

  [[nodiscard]] const TreeNode& node() const { return *node_; }
  [[nodiscard]] const std::string& file() const { return *file_; }
  [[nodiscard]] bool is(std::string_view key) const;
  /// "file, line 7, 'key'"
  [[nodiscard]] std::string where() const;
  [[noreturn]] void fail(const std::string& cause) const;

  /// Refuses a key that is given twice.
  [[nodiscard]] std::optional<Entry> find(std::string_view key) const;
  [[nodiscard]] Entry at(std::string_view key) const;
  [[nodiscard]] std::vector<Entry> children() const;
  /// The children of what must be a list.
  [[nodiscard]] std::vector<Entry> items() const;

  [[nodiscard]] const std::string& text() const;
  [[nodiscard]] double number(Range range) const;
  [[nodiscard]] int integer(Range range) const;
  [[nodiscard]] bool flag() const;
  [[nodiscard]] double number_or(std::string_view key, double absent, Range range) const;

 private:
  const TreeNode* node_;
  const std::string* file_;
};

}  // namespace dsfs::detail
