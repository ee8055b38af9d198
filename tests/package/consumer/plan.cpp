#include <cstdio>
#include <dsfs/study.hpp>

// Released programs may hold patterns as constants.
constexpr dsfs::Directivity cardioid{.omni_share = 0.5};
static_assert(cardioid != dsfs::typical_directivity);

int main() {
  dsfs::Study study;
  dsfs::set_options(study, {{"--room", {"8x6x3,0.4"}}, {"--audience", {"rect:3x2"}}, {"--grid", {"15"}}});
  const dsfs::Result result = dsfs::run({.task = "plan",
                                         .options = {{"--count", {"6"}}, {"--target", {"0.1"}}},
                                         .studies = {study},
                                         .in_memory = true});
  std::puts(result.json.c_str());
}
