dsfs_add_library(libdsfs
  io/document.cpp io/files.cpp io/json.cpp io/numbers.cpp io/table.cpp io/text.cpp io/xml.cpp io/yaml.cpp
  layout/ambdec_format.cpp layout/audience.cpp layout/bs2051.cpp layout/columns.cpp layout/csv_format.cpp
  layout/ear_format.cpp layout/entries.cpp layout/formats.cpp layout/iem_format.cpp layout/layout.cpp
  layout/presets.cpp layout/review.cpp layout/sheet.cpp layout/ssr_format.cpp
  math/harmonics.cpp math/hull.cpp math/linear_algebra.cpp math/minimise.cpp math/polygon.cpp
  math/sampling.cpp
  scene/gains.cpp scene/mode_match.cpp scene/room.cpp scene/scene.cpp scene/wfs.cpp
  theory/isotropy.cpp theory/shell.cpp theory/wfs_ring.cpp)
target_link_libraries(dsfs_libdsfs PRIVATE PkgConfig::dsfs_physics_deps)

set(data_files data/bs2051.txt data/envelopment.txt)
foreach(degree RANGE 1 21 2)
  list(APPEND data_files data/tdesigns/${degree}.csv)
endforeach()
dsfs_embed(dsfs_libdsfs embedded_data ${data_files})
