dsfs_add_library(libdsfs
  io/files.cpp io/numbers.cpp io/table.cpp io/text.cpp
  layout/bs2051.cpp layout/columns.cpp layout/csv_format.cpp layout/formats.cpp layout/layout.cpp layout/presets.cpp layout/review.cpp
  math/hull.cpp math/linear_algebra.cpp math/polygon.cpp math/sampling.cpp
  scene/gains.cpp scene/scene.cpp)
target_link_libraries(dsfs_libdsfs PRIVATE PkgConfig::dsfs_physics_deps)
dsfs_embed(dsfs_libdsfs embedded_data data/bs2051.txt)
