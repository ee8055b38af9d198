#include <pugixml.hpp>

#include "libdsfs/io/tree_builder.hpp"

namespace dsfs::detail {
namespace {

void add_element(const pugi::xml_node& element, TreeBuilder& builder) {
  const auto local_name = [](std::string_view name) { return std::string(name.substr(name.find(':') + 1)); };
  builder.move_to(element.offset_debug());
  builder.scalar(local_name(element.name()));
  builder.open(TreeNode::map);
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

TreeNode parse_xml(std::string_view text, const std::string& file) {
  TreeBuilder builder(text, file);
  pugi::xml_document document;
  const auto result =
      document.load_buffer(text.data(), text.size(), pugi::parse_default, pugi::encoding_utf8);
  if (!result) {
    builder.move_to(result.offset);
    builder.fail(fmt::format("not valid XML: {}", result.description()));
  }
  builder.open(TreeNode::map);
  add_element(document.document_element(), builder);
  builder.close();
  return builder.finish();
}

}  // namespace dsfs::detail
