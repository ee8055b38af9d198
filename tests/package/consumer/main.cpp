#include <cstdio>
#include <dsfs/map.hpp>

int main() {
  const dsfs::Scene scene(dsfs::load_layout("ring:12"), {.source = dsfs::SourceModel::line});
  const dsfs::Listener listener(dsfs::Head::kemar());
  const dsfs::Map map = dsfs::compute_map(scene, listener, {.grid_points = 41});
  std::printf("%.1f m2 are sweet\n", map.summary.sweet_area_m2);
}
