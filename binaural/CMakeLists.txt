dsfs_add_library(binaural
  audio/analyze.cpp audio/audio_file.cpp audio/decorrelation.cpp audio/ear_filters.cpp audio/gammatone.cpp
  audio/render.cpp audio/scene_streams.cpp audio/signals.cpp audio/stream.cpp
  cues/bands.cpp cues/curve.cpp cues/envelopment.cpp cues/listener.cpp cues/probe.cpp cues/spectra.cpp
  dsp/bins.cpp dsp/fft.cpp
  fast/direction_table.cpp fast/evaluator.cpp fast/kernel.cpp fast/row_format.cpp
  feeds/correlations.cpp feeds/fed_scene.cpp
  head/head.cpp head/mesh.cpp head/netcdf_file.cpp head/responses.cpp head/sofa.cpp head/sofa_geometry.cpp
  head/sphere.cpp
  map/areas.cpp map/cut.cpp map/map.cpp
  optimize/gain_space.cpp optimize/optimize.cpp optimize/soft_area.cpp optimize/symmetry.cpp)
target_link_libraries(dsfs_binaural PUBLIC dsfs_libdsfs PRIVATE PkgConfig::dsfs_binaural_deps TBB::tbb)
set_source_files_properties(head/head.cpp PROPERTIES COMPILE_DEFINITIONS
                            DSFS_MYSOFA_PREFIX="${dsfs_binaural_deps_libmysofa_INCLUDEDIR}/..")
