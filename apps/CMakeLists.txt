find_package(CLI11 REQUIRED)
pkg_check_modules(dsfs_program_deps REQUIRED IMPORTED_TARGET cairo libebur128 libpng)

# All of the program but main(), so that tests can link it.
add_library(dsfs_app STATIC
  dsfs/cli/arguments.cpp dsfs/cli/commands.cpp dsfs/cli/describe.cpp dsfs/cli/listener_options.cpp
  dsfs/cli/map_options.cpp dsfs/cli/options.cpp dsfs/cli/outputs.cpp dsfs/cli/progress.cpp
  dsfs/cli/results.cpp dsfs/cli/scene_options.cpp dsfs/cli/signal_options.cpp dsfs/cli/variation.cpp
  dsfs/commands/analyze.cpp dsfs/commands/compare.cpp dsfs/commands/curve.cpp dsfs/commands/experiment.cpp
  dsfs/commands/hrtf.cpp dsfs/commands/layout.cpp dsfs/commands/map.cpp dsfs/commands/optimize.cpp
  dsfs/commands/probe.cpp dsfs/commands/render.cpp dsfs/commands/reproduce.cpp dsfs/commands/shell.cpp
  dsfs/commands/wfs.cpp
  dsfs/experiment/loudness.cpp dsfs/experiment/stimuli.cpp dsfs/experiment/webmushra.cpp
  dsfs/figures/axis_figures.cpp dsfs/figures/cue_figures.cpp dsfs/figures/isotropy_figures.cpp
  dsfs/figures/layout_figures.cpp dsfs/figures/map_figures.cpp
  dsfs/paper/claims.cpp dsfs/paper/layout_exhibits.cpp dsfs/paper/scenes.cpp dsfs/paper/theory_exhibits.cpp
  dsfs/plot/axis.cpp dsfs/plot/canvas.cpp dsfs/plot/colour.cpp dsfs/plot/plot.cpp dsfs/plot/png.cpp
  dsfs/plot/raster.cpp
  dsfs/report/advice.cpp dsfs/report/html.cpp dsfs/report/map_files.cpp dsfs/report/report.cpp)
dsfs_configure(dsfs_app)
# The libraries do the arithmetic. Here, more optimisation only doubles the time that the first build takes.
set(light_optimisation $<$<CONFIG:Release>:-Og>)
target_compile_options(dsfs_app PRIVATE ${light_optimisation})
target_precompile_headers(dsfs_app PRIVATE ${common_headers} <nlohmann/json.hpp>)
set_source_files_properties(dsfs/plot/raster.cpp dsfs/plot/colour.cpp dsfs/plot/png.cpp PROPERTIES
                            COMPILE_OPTIONS $<$<CONFIG:Release>:-O2> SKIP_PRECOMPILE_HEADERS ON)
dsfs_embed(dsfs_app embedded_page_part apps/dsfs/report/readout.js apps/dsfs/report/style.css)
target_compile_definitions(dsfs_app PUBLIC DSFS_VERSION="${PROJECT_VERSION}")
target_link_libraries(dsfs_app PUBLIC dsfs::dsfs TBB::tbb PRIVATE PkgConfig::dsfs_program_deps)

add_executable(dsfs_program dsfs/main.cpp)
dsfs_configure(dsfs_program)
target_compile_options(dsfs_program PRIVATE ${light_optimisation})
target_link_libraries(dsfs_program PRIVATE dsfs_app CLI11::CLI11)
set_target_properties(dsfs_program PROPERTIES OUTPUT_NAME dsfs RUNTIME_OUTPUT_DIRECTORY ${PROJECT_BINARY_DIR})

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
  dsfs_add_tool(dsfs-fit-envelopment tools/fit_envelopment.cpp)

  find_package(benchmark REQUIRED)
  dsfs_add_tool(dsfs-bench bench/commands.cpp bench/kernel.cpp)
  set_source_files_properties(bench/kernel.cpp PROPERTIES COMPILE_OPTIONS "-O2;-fno-tree-vectorize")
  target_link_libraries(dsfs-bench PRIVATE dsfs_process benchmark::benchmark_main PkgConfig::dsfs_binaural_deps)
endif()
