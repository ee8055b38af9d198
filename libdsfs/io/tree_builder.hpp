#pragma once

#include <fmt/format.h>

#include <algorithm>
#include <utility>

#include "libdsfs/io/document.hpp"
#include "libdsfs/io/text.hpp"
#include "libdsfs/limits.hpp"

namespace dsfs::detail {

/// Grows a tree from a parser's events, and stops at the limits before the memory is taken.
class TreeBuilder {
 public:
  TreeBuilder(std::string_view text, const std::string& file) : text_(text), file_(file) {}

  void move_to(std::size_t offset) {
    for (; offset_ < std::min(offset, text_.size()); ++offset_) line_ += text_[offset_] == '\n' ? 1 : 0;
  }
  [[noreturn]] void fail(const std::string& cause) const {
    throw InputError(fmt::format("{}: {}", place(file_, line_), cause));
  }

  void open(TreeNode::Kind kind) {
    if (open_.size() > limits::nesting_depth)
      fail(fmt::format("nested deeper than the limit of {} levels", limits::nesting_depth));
    open_.push_back({kind, line_, take_key()});
    charge(open_.back().key.size());
  }

  const TreeNode& close() {
    TreeNode done = std::move(open_.back());
    open_.pop_back();
    return open_.back().children.emplace_back(std::move(done));
  }

  /// In a map, keys and values take turns.
  void scalar(std::string text) {
    charge(text.size());
    if (open_.back().kind == TreeNode::map && !key_) {
      key_ = std::move(text);
    } else {
      open_.back().children.push_back({TreeNode::scalar, line_, take_key(), std::move(text)});
    }
  }

  /// A copy costs as much as the original did.
  void repeat(const TreeNode& node) {
    if (node.kind == TreeNode::scalar) return scalar(node.text);
    open(node.kind);
    for (const TreeNode& child : node.children) {
      if (node.kind == TreeNode::map) scalar(child.key);
      repeat(child);
    }
    close();
  }

  /// Counts a copy that is kept elsewhere.
  void charge(const TreeNode& node) {
    charge(node.key.size() + node.text.size());
    for (const TreeNode& child : node.children) charge(child);
  }

  TreeNode finish() {
    return open_[0].children.empty() ? TreeNode{.line = 1} : std::move(open_[0].children[0]);
  }

 private:
  std::string take_key() {
    if (open_.back().kind == TreeNode::map && !key_)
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
  std::vector<TreeNode> open_{{TreeNode::list}};
  std::optional<std::string> key_;
};

}  // namespace dsfs::detail
