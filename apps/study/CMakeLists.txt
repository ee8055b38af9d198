dsfs_add_library(study)
# The other libraries do the arithmetic. Here, more optimisation only doubles the time that the first build takes.
target_compile_options(dsfs_study PRIVATE $<$<CONFIG:Release,>:-Og>)
target_precompile_headers(dsfs_study PRIVATE <nlohmann/json.hpp>)
set_source_files_properties(plot/raster.cpp plot/colour.cpp plot/png.cpp PROPERTIES
                            COMPILE_OPTIONS $<$<CONFIG:Release>:-O2> SKIP_PRECOMPILE_HEADERS ON)
set_source_files_properties(tasks/run.cpp PROPERTIES COMPILE_DEFINITIONS DSFS_VERSION="${PROJECT_VERSION}")
dsfs_embed(dsfs_study dsfs::detail embedded_page_part apps/study/report/readout.js apps/study/report/style.css)
target_link_libraries(dsfs_study PUBLIC dsfs_binaural PRIVATE TBB::tbb PkgConfig::dsfs_study_deps)
