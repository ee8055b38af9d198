#include "libdsfs/room/enclosure.hpp"

#include <fmt/format.h>

#include <numeric>

#include "libdsfs/io/numbers.hpp"
#include "libdsfs/io/text.hpp"
#include "libdsfs/room/air.hpp"
#include "libdsfs/room/shapes.hpp"
#include "libdsfs/warnings.hpp"

namespace dsfs::detail {
namespace {

constexpr double sabine_s_per_m = 0.161;  // 24 ln(10) / c
/// Even the wedges of an anechoic chamber absorb no more.
constexpr double most_absorption = 0.99;
constexpr double least_absorption = 0.02;

std::string listed(std::vector<std::string> names) {
  constexpr std::size_t most = 40;
  std::vector<std::string> shown;
  for (std::string& name : names) {
    if (shown.size() <= most && std::find(shown.begin(), shown.end(), name) == shown.end())
      shown.push_back(std::move(name));
  }
  if (shown.size() > most) shown.back() = "and more";
  return join(shown);
}

/// For each surface of the faces; null where none is given. A name's case counts only where it must.
std::vector<const Material*> materials_of(const Faces& faces, const Room& room) {
  std::vector<const Material*> materials(faces.names.size());
  std::vector<std::size_t> ranks(materials.size(), SIZE_MAX);
  std::vector<std::string> all;
  for (const auto& names : faces.names) all.insert(all.end(), names.begin(), names.end());
  for (const auto& [given, material] : room.surfaces) {
    for (const double value : material.absorption)
      require_within(value, "the absorption of " + quote(given), {0, 1});
    const bool is_exact = std::find(all.begin(), all.end(), given) != all.end();
    bool is_known = false;
    for (std::size_t i = 0; i < materials.size(); ++i) {
      for (std::size_t rank = 0; rank < faces.names[i].size(); ++rank) {
        if (is_exact ? faces.names[i][rank] != given : lower(faces.names[i][rank]) != lower(given)) continue;
        is_known = true;
        if (rank >= ranks[i]) continue;
        ranks[i] = rank;
        materials[i] = &material;
      }
    }
    if (!is_known)
      throw InputError(fmt::format("`surface`: {} has no surface {}. It has {}", name_of(room), quote(given),
                                   listed(all)));
  }
  return materials;
}

// Eyring's formula with the air: T60 = 0.161 V / (4 m V - S ln(1 - alpha)).
struct Decay {
  double volume_m3;
  double surface_m2;

  [[nodiscard]] double air_m2(std::size_t octave) const {
    return 4 * air_loss_per_m(octave_centres_hz.at(octave)) * volume_m3;
  }
  [[nodiscard]] double t60_s(std::size_t octave, double absorption) const {
    return sabine_s_per_m * volume_m3 /
           (air_m2(octave) - surface_m2 * std::log(1 - std::min(absorption, most_absorption)));
  }
  [[nodiscard]] double absorption(std::size_t octave, double t60_s) const {
    return -std::expm1((air_m2(octave) - sabine_s_per_m * volume_m3 / t60_s) / surface_m2);
  }
};

/// That of the faces without a material.
OctaveValues absorption_of_the_rest(const Room& room, const Shell& shell,
                                    std::span<const Material* const> materials, Decay decay) {
  const std::vector<double>& areas_m2 = shell.patches.surfaces_m2();
  std::vector<std::string> bare;
  double bare_m2 = 0;
  OctaveValues named_m2{};
  for (std::size_t i = 0; i < materials.size(); ++i) {
    for (std::size_t k = 0; k < named_m2.size() && materials[i] != nullptr; ++k)
      named_m2[k] += areas_m2[i] * materials[i]->absorption[k];
    if (materials[i] != nullptr || areas_m2[i] == 0) continue;
    bare.push_back(shell.walls.faces().names[i].front());
    bare_m2 += areas_m2[i];
  }
  OctaveValues rest{};
  if (bare.empty()) return rest;
  if (room.t60_s == OctaveValues{})
    throw InputError(fmt::format("{} needs `t60`, or a material for each of {}, as in `surface: {}=wood`",
                                 name_of(room), listed(bare), bare.front()));
  for (std::size_t k = 0; k < rest.size(); ++k) {
    rest[k] = std::max(least_absorption,
                       (decay.surface_m2 * decay.absorption(k, room.t60_s[k]) - named_m2[k]) / bare_m2);
    if (rest[k] <= most_absorption) continue;
    throw InputError(fmt::format(
        "`room`: a T60 of {:g} s is too short for {}, whose {} would have to absorb over {:g} %. It must be "
        "{:.3g} s or more; for a free field, leave out the room",
        room.t60_s[k], name_of(room), room.surfaces.empty() ? "walls" : "surfaces without a material",
        100 * most_absorption, decay.t60_s(k, (named_m2[k] + most_absorption * bare_m2) / decay.surface_m2)));
  }
  return rest;
}

void require_closed(const Room& room, const Enclosure& enclosure) {
  const double openings_m2 = enclosure.shell->patches.openings_m2();
  const double absorbing_m2 =
      enclosure.surface_m2 *
      std::accumulate(enclosure.mean_absorption.begin(), enclosure.mean_absorption.end(), 0.0) / 6;
  const double escaping =
      openings_m2 / (openings_m2 + std::max(absorbing_m2, least_absorption * enclosure.surface_m2));
  if (escaping > 0.05)
    throw InputError(
        fmt::format("{} is open: {:.0f} % of the sound escapes through about {:.3g} m² of holes, and 5 % is "
                    "the limit. Close them; an opening to the outside is a face with the absorption 1",
                    name_of(room), 100 * escaping, openings_m2));
}

/// A raked floor lies a seated person's ear height under the seats, whatever floor was given. That is no
/// surprise where the two meet, as they do in a hall whose rake starts from its floor.
Warnings warn_of_raised_floor(const Room& room, const Enclosure& enclosure) {
  constexpr double tolerated_lift_m = 0.1;
  if (room.rake_deg == 0 || !room.model.file.empty()) return {};
  Room flat = room;
  flat.rake_deg = 0;
  const double given_m = faces_of_shape(flat).bounds().low_m.z;
  const double lowest_m = enclosure.walls().box().low_m.z;
  if (lowest_m - given_m <= tolerated_lift_m) return {};
  return {
      {code_of(WarningCode::floor_raised),
       fmt::format(
           "with `rake`, the floor lies {:g} m under the ears. Even at its lowest, that is {:.2f} m above "
           "the floor that was given, and the room beneath it does not count. To keep that floor, give "
           "the seats' heights as a block of `audience` in place of `rake`",
           seated_ear_height_m, lowest_m - given_m)}};
}

Warnings doubts_about(const Room& room, const Enclosure& enclosure) {
  Warnings found = warn_of_raised_floor(room, enclosure);
  if (room.surfaces.empty() && enclosure.shell->patches.volume_m3() > 500) {
    found.push_back({code_of(WarningCode::walls_even),
                     "all surfaces absorb alike, which flatters a room of this size: a real one absorbs "
                     "mostly in its seats. Add its materials, starting with `surface: floor=audience`"});
  }
  // Data sheets quote the mean of 500 Hz and 1 kHz.
  const double given_s = (room.t60_s[1] + room.t60_s[2]) / 2;
  const double own_s = (enclosure.t60_s[1] + enclosure.t60_s[2]) / 2;
  if (given_s > 0 && std::max(std::abs(given_s - own_s) / own_s, std::abs(given_s - own_s) / given_s) > 0.3) {
    found.push_back(
        {code_of(WarningCode::t60_differs), fmt::format("the surfaces give a T60 of {:.2f} s at 500 Hz to 1 "
                                                        "kHz, which counts in place of the given {:.2f} s",
                                                        own_s, given_s)});
  } else if (given_s > 0 && !enclosure.follows_t60) {
    found.push_back(
        {code_of(WarningCode::option_ignored),
         fmt::format("the given T60 has no effect where every surface has a material. Those give {:.2f} s at "
                     "500 Hz to 1 kHz",
                     own_s)});
  }
  if (may_lie_on_its_side(room, enclosure.walls())) {
    found.push_back({code_of(WarningCode::room_on_side),
                     name_of(room) + " is higher than it is wide. If it lies on its side, give `room_up: y`, "
                                     "and otherwise `room_up: z`"});
  }
  return found;
}

/// A face takes the material of its most specific name, which can leave none for a name such as "walls".
Warnings warn_of_overruled_materials(const Room& room, std::span<const Material* const> materials) {
  Warnings found;
  for (const auto& [name, material] : room.surfaces) {
    if (std::find(materials.begin(), materials.end(), &material) != materials.end()) continue;
    found.push_back(
        {code_of(WarningCode::option_ignored),
         fmt::format(
             "`surface` has no effect on {}, since each of its faces has a material under a name of its own",
             quote(name))});
  }
  return found;
}

void add_to_surface(std::vector<Surface>& surfaces, const Surface& part) {
  const auto whole = std::find_if(surfaces.begin(), surfaces.end(),
                                  [&](const Surface& one) { return one.name == part.name; });
  if (whole == surfaces.end()) return surfaces.push_back(part);
  whole->area_m2 += part.area_m2;
  for (std::size_t k = 0; k < part.absorption.size(); ++k)
    whole->absorption[k] = std::lerp(whole->absorption[k], part.absorption[k], part.area_m2 / whole->area_m2);
  if (whole->material != part.material) whole->material = "mixed";
}

}  // namespace

std::shared_ptr<const Enclosure> Enclosure::of(const Room& room) {
  static auto& enclosures =
      *new Recent<std::pair<std::shared_ptr<const Shell>, std::string>, std::shared_ptr<const Enclosure>>(3);
  std::string lining = exact_numbers(room.t60_s, ",") + (room.model.up ? " upright" : "");
  for (const auto& [name, material] : room.surfaces)
    lining += fmt::format("\n{}={} {}", name, exact_numbers(material.absorption, ","), material.name);
  return enclosures.get({Shell::of(room), lining}, [&] { return std::make_shared<const Enclosure>(room); });
}

Enclosure::Enclosure(const Room& room) : shell(Shell::of(room)) {
  const Faces& faces = walls().faces();
  const std::vector<double>& areas_m2 = shell->patches.surfaces_m2();
  surface_m2 = std::accumulate(areas_m2.begin(), areas_m2.end(), 0.0);
  if (shell->patches.volume_m3() == 0)
    throw InputError(name_of(room) + " encloses no air around the central seat");
  const Decay decay{shell->patches.volume_m3(), surface_m2};
  const std::vector<const Material*> materials = materials_of(faces, room);
  const Material rest{absorption_of_the_rest(room, *shell, materials, decay)};
  for (std::size_t i = 0; i < materials.size(); ++i) {
    const Material& material = materials[i] != nullptr ? *materials[i] : rest;
    if (areas_m2[i] > 0 && materials[i] == nullptr) follows_t60 = true;
    if (areas_m2[i] > 0)
      add_to_surface(surfaces, {faces.names[i].front(), areas_m2[i], material.absorption,
                                materials[i] != nullptr && material.name.empty() ? "given" : material.name});
    for (std::size_t k = 0; k < t60_s.size(); ++k)
      mean_absorption[k] += material.absorption[k] * areas_m2[i] / surface_m2;
    const auto kept = [&](double hz) { return static_cast<float>(1 - value_at(material.absorption, hz)); };
    Spectrum& bands = kept_in_bands.emplace_back();
    for (int b = 0; b < default_band_count; ++b) bands[b] = kept(default_band_hz(b));
    std::transform(coarse_bands_hz.begin(), coarse_bands_hz.end(),
                   kept_in_coarse_bands.emplace_back().begin(), kept);
  }
  for (std::size_t k = 0; k < t60_s.size(); ++k) t60_s[k] = decay.t60_s(k, mean_absorption[k]);
  for (const Patches::Patch& patch : shell->patches.all()) {
    CoarseSpectrum& kept = kept_by_patch.emplace_back();
    for (const auto& [surface, area_m2] : patch.surfaces_m2)
      add_scaled(kept, area_m2 / patch.area_m2, kept_in_coarse_bands[surface]);
  }
  require_closed(room, *this);
  warnings = doubts_about(room, *this);
  merge_warnings(warnings, warn_of_overruled_materials(room, materials));
}

}  // namespace dsfs::detail
