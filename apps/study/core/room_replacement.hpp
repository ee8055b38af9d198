#pragma once

#include "apps/study/core/value.hpp"

namespace dsfs::app {

/// Prepares a study for new options, which are given as texts by their names. If they bring another room,
/// this unsets what the study says of its present room and the new one cannot take, and warns of it. The rest
/// carries over, such as T60 and the floor's material. A critical distance takes nothing over.
Warnings make_way_for_room(Study& study, const std::map<std::string, std::string>& new_options);

/// A box or a volume can bring its own T60. This warns if --t60 was typed with another one, since only the
/// one that was set last counts.
Warnings warn_of_second_t60(const Study& study);

}  // namespace dsfs::app
