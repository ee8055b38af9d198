find_package(GTest REQUIRED)
find_package(rapidcheck REQUIRED)
include(GoogleTest)

add_executable(dsfs_tests
  audio_support.cpp support.cpp
  apps/audio_commands_test.cpp apps/bad_input_test.cpp apps/commands_test.cpp apps/design_commands_test.cpp
  apps/docs_test.cpp apps/plot_test.cpp apps/report_test.cpp apps/theory_commands_test.cpp
  apps/user_files_test.cpp
  binaural/audio_test.cpp binaural/cues_test.cpp binaural/fast_path_test.cpp binaural/head_test.cpp
  binaural/map_test.cpp binaural/optimize_test.cpp binaural/room_test.cpp binaural/sofa_test.cpp
  libdsfs/csv_test.cpp libdsfs/field_test.cpp libdsfs/files_test.cpp libdsfs/formats_test.cpp
  libdsfs/presets_test.cpp libdsfs/theory_test.cpp)
target_sources(dsfs_tests PRIVATE fuzz/layout_fuzzer.cpp)
dsfs_configure(dsfs_tests)
target_compile_options(dsfs_tests PRIVATE -O0)
target_precompile_headers(dsfs_tests PRIVATE ${common_headers} <gmock/gmock.h> <nlohmann/json.hpp> <rapidcheck.h>)
target_link_libraries(dsfs_tests PRIVATE dsfs_app dsfs_process GTest::gmock_main rapidcheck
                      PkgConfig::dsfs_binaural_deps PkgConfig::dsfs_physics_deps)
gtest_discover_tests(dsfs_tests DISCOVERY_MODE PRE_TEST DISCOVERY_TIMEOUT 60
                     PROPERTIES ENVIRONMENT "RC_PARAMS=seed=2402 max_success=40" TIMEOUT 900)

# A sanitised library needs a sanitised program, which an outside project is not.
if(NOT DSFS_SANITIZE)
  foreach(way install deb fetch)
    add_test(NAME Package.${way} COMMAND ${CMAKE_COMMAND} -DWAY=${way} -DSOURCE=${PROJECT_SOURCE_DIR}
             -DBUILD=${PROJECT_BINARY_DIR} -P ${CMAKE_CURRENT_SOURCE_DIR}/package/check.cmake)
  endforeach()
  set_tests_properties(Package.fetch PROPERTIES COST 1000)
  set_tests_properties(Package.install Package.deb PROPERTIES RESOURCE_LOCK install_manifest)
endif()
