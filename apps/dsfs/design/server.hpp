#pragma once

#include <functional>
#include <string>
#include <string_view>

#include "apps/dsfs/design/workbench.hpp"

namespace dsfs::designer {

/// Serves the page on the loopback address, and never returns. Port 0 takes a free one. `ready` gets the URL
/// once connections are accepted.
void run_server(const Workbench& workbench, int port, const std::function<void(const std::string&)>& ready);

/// One of the page's files, which are compiled in. Throws for any other path.
std::string_view page_file(std::string_view path);

}  // namespace dsfs::designer
