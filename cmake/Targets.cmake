# Eigen's own check of the version refuses any other major one.
find_package(Eigen3 REQUIRED NO_MODULE)
if(Eigen3_VERSION VERSION_LESS 3.4)
  message(FATAL_ERROR "dsfs needs Eigen 3.4 or newer, and found ${Eigen3_VERSION}")
endif()
find_package(nlohmann_json REQUIRED)
if(MINGW AND CMAKE_CXX_COMPILER_ID STREQUAL GNU AND CMAKE_CXX_COMPILER_VERSION VERSION_LESS 13)
  message(FATAL_ERROR "On Windows, dsfs needs GCC 13 or newer, since older ones misread UTF-8 in paths")
endif()

# Without optimisation, fmt sets a pragma that leaks from a precompiled header and breaks GCC's intrinsics.
set(common_headers <algorithm> <complex> <filesystem> <functional> <map> <mutex> <optional> <set> <span> <cmath>
    "$<$<CONFIG:Release>:<fmt/format.h$<ANGLE-R>>")

# Reads related folders' sources as one, so that their templates are compiled once. Clang's analyser follows the includes
# only of a file with "UnifiedSource" in its name. Highway's sources include themselves, and so stay alone,
# as do each tool and the files that include a system's own headers.
function(dsfs_unite_folders target)
  get_target_property(sources ${target} SOURCES)
  foreach(source IN LISTS sources)
    cmake_path(ABSOLUTE_PATH source)
    cmake_path(GET source PARENT_PATH folder)
    cmake_path(GET folder FILENAME group)
    if(DEFINED unit_of_${group})
      set(group ${unit_of_${group}})
    endif()
    file(STRINGS ${source} dispatches REGEX "HWY_TARGET_INCLUDE")
    if(NOT dispatches AND NOT group MATCHES "^(tools|system)$")
      set_source_files_properties(${source} PROPERTIES UNITY_GROUP UnifiedSource_${group})
    endif()
  endforeach()
  set_target_properties(${target} PROPERTIES UNITY_BUILD ON UNITY_BUILD_MODE GROUP
                        UNITY_BUILD_CODE_BEFORE_INCLUDE "// NOLINTNEXTLINE(bugprone-suspicious-include)")
endfunction()

# Makes the following folders one unit with `first`, in the library that is added next.
macro(dsfs_unit first)
  foreach(folder ${ARGN})
    set(unit_of_${folder} ${first})
  endforeach()
endmacro()

# Compiles units of `target` that a map spends little time in at a lower level, for a quicker first build.
function(dsfs_optimise_less target level)
  foreach(folder IN LISTS ARGN)
    set_source_files_properties(${CMAKE_CURRENT_BINARY_DIR}/CMakeFiles/${target}.dir/Unity/unity_UnifiedSource_${folder}_cxx.cxx
                                PROPERTIES COMPILE_OPTIONS $<$<CONFIG:Release>:${level}>)
  endforeach()
endfunction()

# The project's language level, warnings and private include path.
function(dsfs_configure target)
  target_compile_features(${target} PUBLIC cxx_std_20)
  set_target_properties(${target} PROPERTIES CXX_EXTENSIONS OFF POSITION_INDEPENDENT_CODE ON)
  target_include_directories(${target} PRIVATE ${PROJECT_SOURCE_DIR})
  target_link_libraries(${target} PRIVATE fmt::fmt $<BUILD_INTERFACE:Eigen3::Eigen>
                        $<BUILD_INTERFACE:nlohmann_json::nlohmann_json>)
  target_compile_options(${target} PRIVATE -Wall -Wextra -Wpedantic -Wshadow -Wno-missing-field-initializers -Wno-missing-braces
                         -fno-math-errno "$<$<CXX_COMPILER_ID:GNU>:-fno-semantic-interposition;-fcx-limited-range>"
                         $<$<BOOL:${DSFS_WARNINGS_AS_ERRORS}>:-Werror>)
  # GCC 12 sees overlaps in std::string's operator+ that cannot happen.
  target_compile_options(${target} PRIVATE $<$<CXX_COMPILER_ID:GNU>:-Wno-restrict>)
  # Rarer garbage collection in the compiler.
  target_compile_options(${target} PRIVATE $<$<CXX_COMPILER_ID:GNU>:--param=ggc-min-heapsize=700000>)
  # The Highway code holds arrays of vectors, which need a known size. Processors with SSSE3 but no SSE4 take the plain code,
  # and those with AVX-512 take that for AVX2, since the vectors hold eight bands.
  target_compile_definitions(${target} PRIVATE "HWY_DISABLED_TARGETS=(HWY_SSSE3|HWY_AVX3|HWY_AVX3_DL|HWY_SVE|HWY_SVE2|HWY_SVE_256|HWY_SVE2_128|HWY_RVV)")
  if(WIN32)
    target_compile_definitions(${target} PRIVATE NOMINMAX WIN32_LEAN_AND_MEAN _WIN32_WINNT=0x0A00)
    target_compile_options(${target} PRIVATE -Wa,-mbig-obj)
  endif()
  if(DSFS_UNITY)
    dsfs_unite_folders(${target})
  endif()
  if(DSFS_SANITIZE)
    # The checks left out guard every use of a pointer, which is a third of the build's time. AddressSanitizer
    # still stops a null, stray or stale one.
    set(flags -fsanitize=address,undefined,float-cast-overflow -fno-sanitize-recover=all
        -fno-sanitize=null,alignment,vptr,pointer-overflow,object-size)
    target_compile_options(${target} PRIVATE ${flags} -D_GLIBCXX_ASSERTIONS)
    target_link_options(${target} PUBLIC ${flags})
  endif()
endfunction()

# The static library dsfs::<name>, from every source below the calling folder. Its public headers are in include/.
function(dsfs_add_library name)
  file(GLOB_RECURSE sources CONFIGURE_DEPENDS *.cpp)
  add_library(dsfs_${name} STATIC ${sources})
  add_library(dsfs::${name} ALIAS dsfs_${name})
  set_target_properties(dsfs_${name} PROPERTIES EXPORT_NAME ${name})
  dsfs_configure(dsfs_${name})
  # An outside project that sets no build type would otherwise get unusably slow maps.
  target_compile_options(dsfs_${name} PRIVATE $<$<CONFIG:>:-O2>)
  target_include_directories(dsfs_${name} PUBLIC $<BUILD_INTERFACE:${CMAKE_CURRENT_SOURCE_DIR}/include>
                             $<INSTALL_INTERFACE:${CMAKE_INSTALL_INCLUDEDIR}>)
endfunction()

# Compiles a file of this machine into `target`, as dsfs::detail::<getter>(). `variable` can name another copy.
function(dsfs_embed_found target getter variable name)
  find_file(${variable} ${name} HINTS ${ARGN} PATHS ${CMAKE_PREFIX_PATH} ${CMAKE_SYSTEM_PREFIX_PATH} $ENV{HOME} /
            PATH_SUFFIXES share/libmysofa share/fonts/truetype/dejavu share/fonts/TTF share/fonts/dejavu-sans-fonts
            fonts Library/Fonts REQUIRED)
  set(source ${CMAKE_CURRENT_BINARY_DIR}/${getter}.cpp)
  add_custom_command(OUTPUT ${source} COMMAND dsfs-embed ${getter} ${${variable}} ${source} DEPENDS dsfs-embed ${${variable}})
  # A target of its own, so that a lint can leave it out.
  add_library(dsfs_${getter} OBJECT ${source})
  set_target_properties(dsfs_${getter} PROPERTIES POSITION_INDEPENDENT_CODE ON CXX_STANDARD 20 EXPORT_COMPILE_COMMANDS OFF)
  target_sources(${target} PRIVATE $<TARGET_OBJECTS:dsfs_${getter}>)
endfunction()

# Compiles text files into `target`; <namespace>::<getter>("path from the project root") returns one.
function(dsfs_embed target namespace getter)
  set(cases "")
  foreach(path IN LISTS ARGN)
    set_property(DIRECTORY APPEND PROPERTY CMAKE_CONFIGURE_DEPENDS ${PROJECT_SOURCE_DIR}/${path})
    file(READ ${PROJECT_SOURCE_DIR}/${path} text)
    string(APPEND cases "  if (path == \"${path}\") return R\"embedded(${text})embedded\";\n")
  endforeach()
  configure_file(${PROJECT_SOURCE_DIR}/cmake/embedded.cpp.in ${getter}.cpp @ONLY)
  target_sources(${target} PRIVATE ${CMAKE_CURRENT_BINARY_DIR}/${getter}.cpp)
endfunction()
