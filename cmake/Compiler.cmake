# Compiler settings that the main build and the GPU modules' own builds share.

option(THALWEG_WARNINGS_AS_ERRORS "Treat compiler warnings as errors" OFF)
set(THALWEG_SANITIZERS -fsanitize=address,undefined -fno-sanitize-recover=all)

# The kernels are vectorised and unrolled by hand: -O3 would add compile time and no speed.
string(REPLACE -O3 -O2 CMAKE_CXX_FLAGS_RELEASE "${CMAKE_CXX_FLAGS_RELEASE}")

find_program(THALWEG_CCACHE ccache)
if(THALWEG_CCACHE AND NOT CMAKE_CXX_COMPILER_LAUNCHER)
  # With relative paths one checkout's objects serve another.
  get_filename_component(checkout "${CMAKE_CURRENT_LIST_DIR}" DIRECTORY)
  set(CMAKE_CXX_COMPILER_LAUNCHER env "CCACHE_BASEDIR=${checkout}" "${THALWEG_CCACHE}")
endif()

# Compiles each folder's sources together. Most of the time goes into the headers that they share.
function(thalweg_group_by_folder target)
  set_target_properties(${target} PROPERTIES UNITY_BUILD ON UNITY_BUILD_MODE GROUP)
  get_target_property(sources ${target} SOURCES)
  foreach(source IN LISTS sources)
    get_filename_component(folder "${source}" DIRECTORY)
    get_filename_component(folder "${folder}" NAME)
    set_source_files_properties("${source}" PROPERTIES UNITY_GROUP "${folder}")
  endforeach()
endfunction()

function(thalweg_add_warnings target)
  target_compile_options(${target} PRIVATE -Wall -Wextra -Wshadow
    $<$<BOOL:${THALWEG_WARNINGS_AS_ERRORS}>:-Werror>)
  if(CMAKE_CXX_COMPILER_ID STREQUAL "GNU" AND CMAKE_CXX_COMPILER_VERSION VERSION_LESS 13)
    # GCC 12 sees overlapping copies in plain std::string code (its bug 105329).
    target_compile_options(${target} PRIVATE $<$<STREQUAL:$<TARGET_PROPERTY:CXX_STANDARD>,20>:-Wno-restrict>)
  endif()
endfunction()
