find_package(Python3 REQUIRED COMPONENTS Interpreter Development.Module)
find_package(pybind11 CONFIG REQUIRED)

# build/python/dsfs is then the whole package, with the program inside it.
set(package ${PROJECT_BINARY_DIR}/python/dsfs)
Python3_add_library(dsfs_python MODULE WITH_SOABI module.cpp)
dsfs_configure(dsfs_python)
target_compile_options(dsfs_python PRIVATE ${light_optimisation})
target_link_libraries(dsfs_python PRIVATE dsfs::study pybind11::headers)
include(CheckLinkerFlag)
check_linker_flag(CXX LINKER:--exclude-libs,ALL DSFS_CAN_HIDE_LIBRARIES)
target_link_options(dsfs_python PRIVATE $<$<BOOL:${DSFS_CAN_HIDE_LIBRARIES}>:LINKER:--exclude-libs,ALL>)
set_target_properties(dsfs_python PROPERTIES OUTPUT_NAME _core LIBRARY_OUTPUT_DIRECTORY ${package} CXX_VISIBILITY_PRESET hidden)

file(GLOB package_files CONFIGURE_DEPENDS dsfs/*.py dsfs/*.pyi dsfs/py.typed)
add_custom_target(dsfs_python_package ALL
                  COMMAND ${CMAKE_COMMAND} -E copy_if_different ${package_files} $<TARGET_FILE:dsfs_program> ${package}
                  DEPENDS dsfs_python dsfs_program)
