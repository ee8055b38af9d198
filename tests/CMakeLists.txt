find_package(GTest REQUIRED)
find_package(rapidcheck REQUIRED)
include(GoogleTest)

file(GLOB sources CONFIGURE_DEPENDS *.cpp apps/*.cpp binaural/*.cpp libdsfs/*.cpp fuzz/*.cpp)
add_executable(dsfs_tests ${sources})
dsfs_configure(dsfs_tests)
target_compile_options(dsfs_tests PRIVATE -O0)
target_precompile_headers(dsfs_tests PRIVATE ${common_headers} <gmock/gmock.h> <nlohmann/json.hpp> <rapidcheck.h>)
target_link_libraries(dsfs_tests PRIVATE dsfs::study TBB::tbb dsfs_process GTest::gmock_main rapidcheck
                      PkgConfig::dsfs_binaural_deps PkgConfig::dsfs_physics_deps)
add_dependencies(dsfs_tests dsfs-reference)
# Sanitisers slow the numerics tenfold, so they get fewer random cases and skip the full-size runs.
set(filter "*")
set(cases 40)
if(DSFS_SANITIZE)
  string(JOIN ":" filter "-Pages/*" "*.ReproduceShowsWhereThePaperDiffers" "*.ReachesTheStatedAreas*"
         "*.RulesReachTheReferenceDiffuseness" "*.AreasDoNotDependOnTheGrid" "*.HaveTheReferenceVerdicts"
         "*.FullSize*" "*.TheTracedRoomsAre*")
  set(cases 10)
endif()
gtest_discover_tests(dsfs_tests DISCOVERY_MODE PRE_TEST DISCOVERY_TIMEOUT 60 TEST_FILTER ${filter}
                     PROPERTIES ENVIRONMENT "RC_PARAMS=seed=2402 max_success=${cases}" TIMEOUT 900)

add_executable(dsfs_system_tests system/system_test.cpp)
dsfs_configure(dsfs_system_tests)
target_compile_options(dsfs_system_tests PRIVATE -O0)
target_link_libraries(dsfs_system_tests PRIVATE dsfs::libdsfs GTest::gtest)
gtest_discover_tests(dsfs_system_tests DISCOVERY_MODE PRE_TEST)

# The kernels against the plain path alone, which is what scripts/check-ports runs under an emulator.
if(CMAKE_CROSSCOMPILING)
  add_executable(dsfs_kernel_tests support.cpp audio_support.cpp binaural/fast_path_test.cpp ../apps/bench/process.cpp)
  dsfs_configure(dsfs_kernel_tests)
  target_compile_options(dsfs_kernel_tests PRIVATE -O0)
  target_compile_definitions(dsfs_kernel_tests PRIVATE DSFS_PROGRAM="" DSFS_SOURCE_DIR="${PROJECT_SOURCE_DIR}")
  target_link_libraries(dsfs_kernel_tests PRIVATE dsfs::dsfs TBB::tbb GTest::gmock_main rapidcheck PkgConfig::dsfs_binaural_deps)
endif()

# A sanitised library needs a sanitised program, which an outside project is not.
if(NOT DSFS_SANITIZE)
  foreach(way install deb fetch)
    add_test(NAME Package.${way} COMMAND ${CMAKE_COMMAND} -DWAY=${way} -DSOURCE=${PROJECT_SOURCE_DIR}
             -DBUILD=${PROJECT_BINARY_DIR} -P ${CMAKE_CURRENT_SOURCE_DIR}/package/check.cmake)
  endforeach()
  set_tests_properties(Package.fetch PROPERTIES COST 1000)
  set_tests_properties(Package.install Package.deb PROPERTIES RESOURCE_LOCK install_manifest)
endif()

if(DSFS_BUILD_PYTHON)
  find_package(Python3 REQUIRED COMPONENTS Interpreter)
  file(GLOB python_tests CONFIGURE_DEPENDS python/test_*.py)
  foreach(file IN LISTS python_tests)
    cmake_path(GET file STEM name)
    add_test(NAME Python.${name} COMMAND Python3::Interpreter -B -m pytest ${file})
    set_tests_properties(Python.${name} PROPERTIES ENVIRONMENT PYTHONPATH=${PROJECT_BINARY_DIR}/python TIMEOUT 900)
  endforeach()
  # Building the wheel copies the program, which the others must not be running then.
  set_tests_properties(Python.test_package PROPERTIES RUN_SERIAL ON)
endif()
