# What the static libraries link. The installed package reads this file too.
find_package(PkgConfig REQUIRED)
find_package(fmt REQUIRED)
find_package(TBB REQUIRED)
find_package(Iconv REQUIRED)
pkg_check_modules(dsfs_physics_deps REQUIRED IMPORTED_TARGET gsl netcdf nlopt pugixml qhull_r yaml-cpp)
pkg_check_modules(dsfs_binaural_deps REQUIRED IMPORTED_TARGET
                  fftw3f libhwy libmysofa netcdf sndfile soxr)
# Only dsfs::study needs these.
pkg_check_modules(dsfs_study_deps IMPORTED_TARGET cairo cairo-ft libebur128 libpng zlib)
# FFTW's thread-safe planner has no pkg-config file.
if(NOT TARGET dsfs_fftw_threads)
  find_library(DSFS_FFTW_THREADS fftw3f_threads HINTS ${dsfs_binaural_deps_LIBRARY_DIRS} REQUIRED)
  add_library(dsfs_fftw_threads UNKNOWN IMPORTED)
  set_target_properties(dsfs_fftw_threads PROPERTIES IMPORTED_LOCATION ${DSFS_FFTW_THREADS})
endif()
