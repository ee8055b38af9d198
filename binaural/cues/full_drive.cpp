#include "binaural/cues/full_drive.hpp"

#include "libdsfs/io/text.hpp"
#include "libdsfs/scene/model.hpp"
#include "libdsfs/warnings.hpp"

namespace dsfs::detail {

std::vector<std::optional<double>> max_spls_db(const Scene& scene) {
  const Scene::Model& model = scene.model();
  std::vector<std::optional<double>> limits_db;
  limits_db.reserve(model.sources.size());
  for (std::size_t l = 0; l < model.sources.size(); ++l) {
    const std::optional<double> own_db = model.layout.loudspeakers[l].max_spl_db;
    const Balloon* const balloon = model.sources[l].radiator->balloon();
    limits_db.push_back(own_db || balloon == nullptr ? own_db : balloon->max_spl_db);
  }
  return limits_db;
}

// A source's variance is its power at 1 m on its axis, with its gain and its feed. So a seat with the power P
// has the level limit + 10 log10(P / variance) when that source is at its limit, and the least of these
// counts.
std::optional<FullDrive> full_drive_of(const Scene& scene, Warnings& warnings) {
  constexpr double tie_db = 1e-6;
  const Scene::Model& model = scene.model();
  const std::vector<std::optional<double>> limits_db = max_spls_db(scene);
  std::optional<FullDrive> drive;
  std::vector<int> without_limit;
  for (std::size_t l = 0; l < limits_db.size(); ++l) {
    const double variance = model.sources[l].variance;
    if (variance == 0) continue;
    const int channel = model.layout.loudspeakers[l].channel;
    const std::optional<double> limit_db = limits_db[l];
    if (!limit_db) {
      without_limit.push_back(channel);
      continue;
    }
    const double central_spl_db = *limit_db + power_to_db(model.power_at_origin / variance);
    if (!drive || central_spl_db < drive->central_spl_db - tie_db)
      drive = {.central_spl_db = central_spl_db, .limiting_channel = channel};
  }
  if (!drive) return std::nullopt;
  if (model.settings.wfs) {
    merge_warnings(warnings, {{code_of(WarningCode::option_ignored),
                               "the loudspeakers' limits have no effect with `wfs`, which models virtual "
                               "sources and not what each loudspeaker plays, so there is no spl_db"}});
    return std::nullopt;
  }
  if (without_limit.empty()) return drive;
  merge_warnings(warnings, {{code_of(WarningCode::max_spl_missing),
                             "there is no spl_db, since only some loudspeakers have a limit. Give `max_spl`, "
                             "or the column max_spl_db, for channel " +
                                 list_numbers(without_limit)}});
  return std::nullopt;
}

}  // namespace dsfs::detail
