#pragma once

#include <string>
#include <vector>

#include "dsfs/layout.hpp"

namespace dsfs::detail {

/// For each loudspeaker, the index of the label that means it. A label is one of ITU-R BS.2051, or a usual
/// name such as "Ls"; that of an LFE is passed over. Loudspeakers go by their names if all of those fit, and
/// else by their directions. Empty unless every loudspeaker and every label finds one partner.
std::vector<int> match_places(const std::vector<std::string>& labels, const Layout& layout);

}  // namespace dsfs::detail
