#include "libdsfs/room/materials.hpp"

#include <fmt/format.h>

#include "dsfs/room.hpp"
#include "libdsfs/io/text.hpp"

namespace dsfs {

// Facts from the tables in Vorländer, Auralization (2008).
const std::vector<Material>& detail::known_materials() {
  static const std::vector<Material> materials{
      {{.86, .83, .87, .90, .87, .87}, "audience"},     {{.60, .77, .89, .82, .70, .70}, "seats"},
      {{.04, .08, .20, .35, .40, .40}, "carpet"},       {{.45, .65, .56, .59, .71, .71}, "curtain"},
      {{.60, .92, .90, .88, .88, .88}, "absorber"},     {{.53, .53, .75, .92, .99, .99}, "ceiling-tiles"},
      {{.10, .06, .04, .04, .05, .05}, "plasterboard"}, {{.12, .10, .09, .08, .07, .07}, "wood"},
      {{.05, .04, .03, .03, .03, .03}, "glass"},        {{.03, .03, .03, .04, .07, .07}, "concrete"}};
  return materials;
}

Material material_named(const std::string& name) {
  std::vector<std::string> names;
  for (const Material& material : detail::known_materials()) {
    if (material.name == detail::replace_all(detail::lower(name), "_", "-")) return material;
    names.push_back(material.name);
  }
  throw InputError(fmt::format("`surface`: {} is not a material. Give one absorption, six, or one of {}",
                               detail::quote(name), detail::join(names)));
}

}  // namespace dsfs
