cmake_minimum_required(VERSION 3.25)
project(consumer CXX)

if(DSFS_GIT_URL)
  include(FetchContent)
  FetchContent_Declare(dsfs GIT_REPOSITORY ${DSFS_GIT_URL} GIT_TAG main)
  FetchContent_MakeAvailable(dsfs)
else()
  find_package(dsfs 1 REQUIRED)
endif()

add_executable(consumer main.cpp)
target_link_libraries(consumer PRIVATE dsfs::dsfs)
