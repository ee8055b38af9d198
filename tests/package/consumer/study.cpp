#include <cstdio>
#include <dsfs/study.hpp>

int main() {
  dsfs::Study study = dsfs::load_study("ring:12");
  study.scene.source = dsfs::SourceModel::line;
  dsfs::set_option(study, "--grid", "41");
  const dsfs::Result result = dsfs::run({.task = "map", .studies = {study}, .in_memory = true});
  std::printf("%s%zu bytes of report\n", result.text.c_str(), result.files.at("report.html").size());
}
