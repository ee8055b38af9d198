find_package(CLI11 REQUIRED)
set(light_optimisation $<$<CONFIG:Release>:-Og>)

# Debian's is a library with a pkg-config file; elsewhere it is a header with a CMake package.
find_package(httplib CONFIG QUIET)
if(NOT httplib_FOUND)
  pkg_check_modules(dsfs_httplib REQUIRED IMPORTED_TARGET GLOBAL cpp-httplib)
  add_library(httplib::httplib ALIAS PkgConfig::dsfs_httplib)
endif()
file(GLOB_RECURSE sources CONFIGURE_DEPENDS dsfs/*.cpp)
file(GLOB page CONFIGURE_DEPENDS RELATIVE ${PROJECT_SOURCE_DIR} dsfs/design/page/*.js dsfs/design/page/*.css
     dsfs/design/page/*.html)
add_executable(dsfs_program ${sources})
dsfs_embed(dsfs_program dsfs::designer page_file ${page})
dsfs_unit(dsfs design apps)
dsfs_configure(dsfs_program)
target_compile_options(dsfs_program PRIVATE ${light_optimisation})
target_link_libraries(dsfs_program PRIVATE dsfs::study CLI11::CLI11 httplib::httplib)
set_target_properties(dsfs_program PROPERTIES OUTPUT_NAME dsfs RUNTIME_OUTPUT_DIRECTORY ${PROJECT_BINARY_DIR})

if(DSFS_BUILD_PYTHON)
  add_subdirectory(python)
endif()

if(PROJECT_IS_TOP_LEVEL AND BUILD_TESTING)
  add_library(dsfs_process STATIC bench/process.cpp bench/synthetic_head.cpp)
  dsfs_configure(dsfs_process)
  target_link_libraries(dsfs_process PRIVATE dsfs::libdsfs PkgConfig::dsfs_binaural_deps)
  target_compile_definitions(dsfs_process PUBLIC DSFS_PROGRAM="$<TARGET_FILE:dsfs_program>"
                             DSFS_SOURCE_DIR="${PROJECT_SOURCE_DIR}")
  add_dependencies(dsfs_process dsfs_program)

  # A program for developers, which is not installed.
  function(dsfs_add_tool name)
    add_executable(${name} ${ARGN})
    dsfs_configure(${name})
    target_compile_options(${name} PRIVATE ${light_optimisation})
    target_link_libraries(${name} PRIVATE dsfs::dsfs TBB::tbb)
    set_target_properties(${name} PROPERTIES RUNTIME_OUTPUT_DIRECTORY ${PROJECT_BINARY_DIR})
  endfunction()

  dsfs_add_tool(dsfs-tdesigns tools/tdesigns.cpp)
  dsfs_add_tool(dsfs-fit-grades tools/fit_grades.cpp)
  target_link_libraries(dsfs-fit-grades PRIVATE dsfs::study)

  dsfs_add_tool(dsfs-reference tools/reference.cpp)
  target_link_libraries(dsfs-reference PRIVATE dsfs::study)

  find_package(benchmark REQUIRED)
  dsfs_add_tool(dsfs-bench bench/commands.cpp bench/kernel.cpp)
  set_source_files_properties(bench/kernel.cpp PROPERTIES COMPILE_OPTIONS "-O2;-fno-tree-vectorize")
  target_link_libraries(dsfs-bench PRIVATE dsfs_process benchmark::benchmark_main PkgConfig::dsfs_binaural_deps)
endif()
