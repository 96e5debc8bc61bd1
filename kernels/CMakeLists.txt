# The kernels, as one loadable module per back end. The main build adds this folder for the CPU. It
# also configures it as a project of its own for each GPU, which needs another compiler and Kokkos.
cmake_minimum_required(VERSION 3.22)
if(CMAKE_SOURCE_DIR STREQUAL CMAKE_CURRENT_SOURCE_DIR)
  project(ThalwegModule VERSION ${THALWEG_VERSION} LANGUAGES CXX)
  include(../cmake/Compiler.cmake)
endif()

set(CMAKE_CXX_STANDARD 17)
set(CMAKE_CXX_EXTENSIONS OFF)
find_package(Kokkos 3.4 REQUIRED CONFIG PATHS "${THALWEG_KOKKOS}" NO_DEFAULT_PATH)
find_package(KokkosKernels QUIET CONFIG PATHS "${THALWEG_KOKKOS}" NO_DEFAULT_PATH)
if(NOT KokkosKernels_FOUND)
  # One under another prefix serves only if it was built on this Kokkos.
  find_package(KokkosKernels QUIET CONFIG)
  if(KokkosKernels_FOUND)
    file(READ "${KokkosKernels_CONFIG}" text)
    string(FIND "${text}" "${Kokkos_DIR}" position)
    string(COMPARE NOTEQUAL ${position} -1 KokkosKernels_FOUND)
  endif()
endif()

function(thalweg_add_module module backend architecture)
  set(here "${CMAKE_CURRENT_FUNCTION_LIST_DIR}")
  # Small sources are compiled together, since most of their time goes into Kokkos' headers.
  set(small core/solver.cpp links/plan_ports.cpp links/port_fluxes.cpp module/entry.cpp
    portable/launch.cpp portable/memory.cpp schemes/catella/domain.cpp schemes/channel/backwater.cpp
    schemes/channel/start.cpp schemes/channel/subsections.cpp schemes/channel/tabulate.cpp)
  set(sources godunov/double.cpp godunov/single.cpp raster/double.cpp raster/single.cpp
    mast/domain.cpp mast/channel_domain.cpp mast/conjugate_gradients.cpp upwind/domain.cpp)
  list(TRANSFORM sources PREPEND schemes/)
  list(APPEND sources ${small})
  if(backend MATCHES "cuda|hip")
    list(APPEND sources module/gpu_driver.cpp)
  else()
    list(APPEND sources module/cpu_driver.cpp)
  endif()
  list(TRANSFORM sources PREPEND "${here}/")
  list(TRANSFORM small PREPEND "${here}/")
  set_source_files_properties(${small} PROPERTIES UNITY_GROUP small)

  if(backend STREQUAL "cpu")
    # Packs fuse products only by mul_add(); see portable/value.hpp. GCC would also leave constant
    # work inside the loops, and keep half-loaded records on the stack across branches.
    set(packed ${sources})
    list(FILTER packed INCLUDE REGEX "/(double|single).cpp$")
    set_source_files_properties(${packed} PROPERTIES COMPILE_OPTIONS
      "-ffp-contract=off;-fno-trapping-math;$<$<CXX_COMPILER_ID:GNU>:-fno-tree-sink>")
  endif()

  add_library(${module} MODULE ${sources})
  set_target_properties(${module} PROPERTIES PREFIX "" CXX_STANDARD 17
    UNITY_BUILD ON UNITY_BUILD_MODE GROUP
    CXX_VISIBILITY_PRESET hidden LIBRARY_OUTPUT_DIRECTORY "${THALWEG_MODULE_FOLDER}")
  target_include_directories(${module} PRIVATE "${here}" "${here}/../include")
  target_compile_definitions(${module} PRIVATE THALWEG_BACKEND="${backend}"
    THALWEG_ARCHITECTURE="${architecture}" THALWEG_VERSION="${PROJECT_VERSION}")
  target_compile_options(${module} PRIVATE -fno-math-errno)
  target_link_libraries(${module} PRIVATE Kokkos::kokkos)
  # The checked module goes without, so that the tests cover both ways.
  if(KokkosKernels_FOUND AND NOT backend STREQUAL "checked")
    target_link_libraries(${module} PRIVATE Kokkos::kokkoskernels)
    target_compile_definitions(${module} PRIVATE THALWEG_KOKKOS_KERNELS)
  endif()
  target_link_options(${module} PRIVATE "-Wl,--version-script=${here}/module/exports.map")
  thalweg_add_warnings(${module})
endfunction()

# The command reads the x86-64 level off the file's name (src/run/cpu_levels.cpp).
function(thalweg_add_packed_module module architecture)
  thalweg_add_module(${module} cpu ${architecture})
  thalweg_cpu_flags(flags ${architecture})
  target_include_directories(${module} SYSTEM PRIVATE ${xsimd_INCLUDE_DIRS})
  target_compile_options(${module} PRIVATE ${flags})
  set_target_properties(${module} PROPERTIES OUTPUT_NAME thalweg-cpu)
  if(architecture MATCHES "^x86-64(-v[234])?$")
    set_target_properties(${module} PROPERTIES OUTPUT_NAME thalweg-cpu-${architecture})
  endif()
endfunction()

if(THALWEG_BACKEND STREQUAL "cpu")
  find_package(xsimd REQUIRED)
  thalweg_add_packed_module(thalweg-cpu ${THALWEG_ARCHITECTURE})
  get_target_property(name thalweg-cpu OUTPUT_NAME)
  file(GLOB earlier "${THALWEG_MODULE_FOLDER}/thalweg-cpu*.so")
  list(REMOVE_ITEM earlier "${THALWEG_MODULE_FOLDER}/${name}.so")
  if(earlier)
    file(REMOVE ${earlier})
  endif()

  # For packages. They stay out of the module folder, where an ordinary build would leave them stale.
  add_custom_target(cpu-levels)
  set(others "")
  if(CMAKE_SYSTEM_PROCESSOR STREQUAL x86_64)
    set(others thalweg-x86-64 thalweg-x86-64-v3 thalweg-x86-64-v4)
    list(REMOVE_ITEM others thalweg-${THALWEG_ARCHITECTURE})
  endif()
  foreach(module IN LISTS others)
    string(REPLACE thalweg- "" level ${module})
    thalweg_add_packed_module(${module} ${level})
    set_target_properties(${module} PROPERTIES EXCLUDE_FROM_ALL ON EXPORT_COMPILE_COMMANDS OFF
      LIBRARY_OUTPUT_DIRECTORY "${CMAKE_CURRENT_BINARY_DIR}" DEFINE_SYMBOL thalweg_cpu_EXPORTS)
    add_dependencies(cpu-levels ${module})
  endforeach()
  set(THALWEG_OTHER_LEVELS ${others} PARENT_SCOPE)

  if(THALWEG_TESTS)
    # The GPU's form of every kernel, on the CPU, with bounds checks and sanitizers.
    thalweg_add_module(thalweg-checked checked "device form")
    target_compile_definitions(thalweg-checked PRIVATE THALWEG_CHECKED)
    target_compile_options(thalweg-checked PRIVATE ${THALWEG_SANITIZERS} -O1)
    target_link_options(thalweg-checked PRIVATE ${THALWEG_SANITIZERS})
  endif()
else()
  thalweg_add_module(thalweg-${THALWEG_BACKEND} ${THALWEG_BACKEND} ${THALWEG_ARCHITECTURE})
endif()

if(THALWEG_BACKEND STREQUAL "cuda")
  # Calling host code from device code is only a warning to nvcc, and a crash on the GPU.
  target_compile_options(thalweg-cuda PRIVATE
    "SHELL:-Xcudafe --diag_error=20011" "SHELL:-Xcudafe --diag_error=20013"
    "SHELL:-Xcudafe --diag_error=20014" "SHELL:-Xcudafe --diag_error=20015"
    -Xptxas=--warn-on-spills $<$<BOOL:${THALWEG_WARNINGS_AS_ERRORS}>:-Xptxas=--warning-as-error>)
endif()
