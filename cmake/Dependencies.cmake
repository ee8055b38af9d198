# What the static libraries link. The installed package reads this file too.
find_package(PkgConfig REQUIRED)
find_package(fmt REQUIRED)
find_package(TBB REQUIRED)
pkg_check_modules(dsfs_physics_deps REQUIRED IMPORTED_TARGET gsl nlopt pugixml qhull_r yaml-cpp)
pkg_check_modules(dsfs_binaural_deps REQUIRED IMPORTED_TARGET
                  fftw3f libhwy libmysofa netcdf sndfile soxr)
