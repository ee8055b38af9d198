dsfs_add_library(binaural)
target_link_libraries(dsfs_binaural PUBLIC dsfs_libdsfs PRIVATE dsfs_fftw_threads PkgConfig::dsfs_binaural_deps TBB::tbb
                      ${CMAKE_DL_LIBS})
set_source_files_properties(head/head.cpp PROPERTIES COMPILE_DEFINITIONS
                            DSFS_MYSOFA_PREFIX="${dsfs_binaural_deps_libmysofa_INCLUDEDIR}/..")
# Tracking the scope of each SIMD temporary would keep it out of the registers.
target_compile_options(dsfs_binaural PRIVATE $<$<BOOL:${DSFS_SANITIZE}>:-fno-sanitize-address-use-after-scope>)
