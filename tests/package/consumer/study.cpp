#include <cstdio>
#include <dsfs/study.hpp>

int main() {
  dsfs::Study study = dsfs::load_study("ring:12");
  study.scene.source = dsfs::SourceModel::line;
  dsfs::set_option(study, "--grid", "41");
  const dsfs::Result result = dsfs::run({.task = "map", .studies = {study}, .in_memory = true});
  std::printf("%s%zu bytes of report\n", result.text.c_str(), result.files.at("report.html").size());

  dsfs::Study room;
  dsfs::set_options(room, {{"--room", {"8x6x3,0.4"}}, {"--audience", {"rect:3x2"}}, {"--grid", {"15"}}});
  const dsfs::Result plan = dsfs::run({.task = "plan",
                                       .studies = {room},
                                       .options = {{"--count", {"6"}}, {"--target", {"0.1"}}},
                                       .in_memory = true});
  std::puts(plan.json.c_str());
}
