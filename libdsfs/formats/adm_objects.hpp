#pragma once

#include <string>
#include <string_view>
#include <vector>

namespace dsfs::detail {

/// The names of those audioObject elements in an ADM document (ITU-R BS.2076) whose pack has the type
/// Objects. The names only serve messages, so a document that is cut off or broken gives those before its
/// fault.
std::vector<std::string> adm_object_names(std::string_view xml);

}  // namespace dsfs::detail
