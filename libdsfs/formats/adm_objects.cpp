#include "libdsfs/formats/adm_objects.hpp"

#include <pugixml.hpp>

#include "libdsfs/io/text.hpp"

namespace dsfs::detail {
namespace {

bool has_local_name(const pugi::xml_node& element, std::string_view wanted) {
  const std::string_view name = element.name();
  return name.substr(name.find(':') + 1) == wanted;
}

bool refers_to_pack_of_objects(const pugi::xml_node& element) {
  return has_local_name(element, "audioPackFormatIDRef") &&
         trim(element.child_value()).starts_with("AP_0003");
}

}  // namespace

std::vector<std::string> adm_object_names(std::string_view xml) {
  pugi::xml_document document;
  document.load_buffer(xml.data(), xml.size());
  const pugi::xml_node formats = document.find_node(
      [](const pugi::xml_node& node) { return has_local_name(node, "audioFormatExtended"); });
  std::vector<std::string> names;
  for (const pugi::xml_node& element : formats.children()) {
    if (!has_local_name(element, "audioObject") || element.find_child(refers_to_pack_of_objects).empty())
      continue;
    const std::string_view name = trim(element.attribute("audioObjectName").value());
    names.emplace_back(name.empty() ? element.attribute("audioObjectID").value() : name);
  }
  return names;
}

}  // namespace dsfs::detail
