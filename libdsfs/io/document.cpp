#include "libdsfs/io/document.hpp"

#include <fmt/format.h>

#include "dsfs/error.hpp"
#include "libdsfs/io/text.hpp"

namespace dsfs::detail {

bool Entry::is(std::string_view key) const {
  return node_->key.size() == key.size() && lower(node_->key) == lower(key);
}

std::string Entry::where() const {
  const std::string line = place(*file_, node_->line);
  return node_->key.empty() ? line : fmt::format("{}, {}", line, quote(node_->key));
}

void Entry::fail(const std::string& cause) const { throw InputError(fmt::format("{}: {}", where(), cause)); }

std::optional<Entry> Entry::find(std::string_view key) const {
  std::optional<Entry> found;
  std::optional<Entry> merged;
  for (const Entry& child : children()) {
    if (child.is("<<") && !merged) merged = child.find(key);  // YAML's merge key gives defaults.
    if (node_->kind == TreeNode::list && is("<<") && !merged) merged = child.find(key);
    if (!child.is(key)) continue;
    if (found) child.fail("this is given twice");
    found = child;
  }
  return found ? found : merged;
}

Entry Entry::at(std::string_view key) const {
  if (const auto found = find(key)) return *found;
  fail(quote(key) + " is missing");
}

std::vector<Entry> Entry::children() const {
  std::vector<Entry> entries;
  entries.reserve(node_->children.size());
  for (const TreeNode& child : node_->children) entries.emplace_back(child, *file_);
  return entries;
}

std::vector<Entry> Entry::items() const {
  if (node_->kind != TreeNode::list) fail("this must be a list");
  return children();
}

const std::string& Entry::text() const {
  if (node_->kind != TreeNode::scalar) fail("this must be a single value");
  return node_->text;
}

double Entry::number(Range range) const { return read_number(trim(text()), where(), range); }
int Entry::integer(Range range) const { return read_integer(trim(text()), where(), range); }

bool Entry::flag() const {
  const std::string word = lower(text());
  if (word == "true" || parse_number(word) == 1.0) return true;
  if (word == "false" || parse_number(word) == 0.0) return false;
  fail(quote(text()) + " is neither true nor false");
}

double Entry::number_or(std::string_view key, double absent, Range range) const {
  const auto found = find(key);
  return found ? found->number(range) : absent;
}

}  // namespace dsfs::detail
