dsfs_add_library(binaural)
dsfs_optimise_less(dsfs_binaural -Og files)
dsfs_optimise_less(dsfs_binaural -O2 analyze head map measure optimize render)
dsfs_optimise_less(dsfs_binaural -Og plan)
target_link_libraries(dsfs_binaural PUBLIC dsfs_libdsfs PRIVATE dsfs_fftw_threads PkgConfig::dsfs_binaural_deps TBB::tbb)
dsfs_embed_found(dsfs_binaural embedded_kemar DSFS_KEMAR_FILE MIT_KEMAR_normal_pinna.sofa ${dsfs_mysofa_PREFIX})
# Tracking the scope of each SIMD temporary would keep it out of the registers.
target_compile_options(dsfs_binaural PRIVATE $<$<BOOL:${DSFS_SANITIZE}>:-fno-sanitize-address-use-after-scope>)
