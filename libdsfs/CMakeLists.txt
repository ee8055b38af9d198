dsfs_add_library(libdsfs)
target_link_libraries(dsfs_libdsfs PRIVATE PkgConfig::dsfs_physics_deps)

set(data_files data/bs2051.txt data/grades.txt)
foreach(degree RANGE 1 21 2)
  list(APPEND data_files data/tdesigns/${degree}.csv)
endforeach()
dsfs_embed(dsfs_libdsfs dsfs::detail embedded_data ${data_files})
