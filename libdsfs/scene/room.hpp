#pragma once

#include "libdsfs/scene/model.hpp"

// How a room joins a scene.
namespace dsfs::detail {

/// Gives a scene with sources its enclosure, if its room has walls, and the room's warnings. Throws an
/// InputError for a bad room, and for one that the sources do not fit.
void add_room(Scene::Model& scene);

/// Returns the enclosure that a scene of this layout and these settings would have, or null if its room has
/// no walls. Unlike a scene's, the layout may be empty or silent. Throws as add_room() does.
std::shared_ptr<const Enclosure> enclosure_around(const Layout& layout, const SceneSettings& settings);

/// Sets the room's field, and each source's share of it, from the sources' powers.
void fill_room(Scene::Model& scene);

}  // namespace dsfs::detail
