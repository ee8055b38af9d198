dsfs_unit(tasks core designing experiment study)
dsfs_unit(report figures output paper plot)
dsfs_add_library(study)
# The other libraries do the arithmetic. Here, more optimisation only doubles the time that the first build takes.
target_compile_options(dsfs_study PRIVATE $<$<CONFIG:Release,>:-O1>)
# Only the drawing of pixels needs more.
set_source_files_properties(plot/raster.cpp plot/colour.cpp plot/png.cpp PROPERTIES
                            COMPILE_OPTIONS $<$<CONFIG:Release>:-O2> SKIP_UNITY_BUILD_INCLUSION ON)
target_compile_definitions(dsfs_study PRIVATE DSFS_VERSION="${PROJECT_VERSION}")
dsfs_embed_found(dsfs_study embedded_font DSFS_FONT_FILE DejaVuSans.ttf)
dsfs_embed_found(dsfs_study embedded_bold_font DSFS_BOLD_FONT_FILE DejaVuSans-Bold.ttf)
dsfs_embed(dsfs_study dsfs::detail embedded_page_part apps/study/report/readout.js apps/study/report/style.css)
target_link_libraries(dsfs_study PUBLIC dsfs_binaural PRIVATE TBB::tbb PkgConfig::dsfs_study_deps)
