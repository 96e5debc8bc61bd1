# Decides which modules to build, and with which Kokkos: the site's own if there is one for that
# back end, and otherwise one built from the distribution's sources.

include(CheckCXXSourceCompiles)
include("${CMAKE_CURRENT_LIST_DIR}/BuildKokkos.cmake")

if(DEFINED ENV{THALWEG_CACHE})
  set(default_cache "$ENV{THALWEG_CACHE}")
elseif(DEFINED ENV{XDG_CACHE_HOME})
  set(default_cache "$ENV{XDG_CACHE_HOME}/thalweg")
else()
  set(default_cache "$ENV{HOME}/.cache/thalweg")
endif()
set(THALWEG_CACHE "${default_cache}" CACHE PATH "Where built dependencies are kept")
set(THALWEG_CPU AUTO CACHE STRING "Build the cpu module: AUTO, ON or OFF")
set(THALWEG_CPU_ARCHITECTURE "" CACHE STRING "Value of -march for the cpu module; empty: detect")
foreach(gpu CUDA HIP)
  set(THALWEG_${gpu} AUTO CACHE STRING "Build the ${gpu} module: AUTO, ON or OFF")
  set(THALWEG_${gpu}_ARCHITECTURE "" CACHE STRING "A list, as in sm_80,sm_90; empty: detect")
  set(THALWEG_${gpu}_KOKKOS_ROOT "" CACHE PATH "An installed Kokkos with its ${gpu} back end")
endforeach()
option(THALWEG_ONLY_RUNNABLE "AUTO starts no module for a GPU that this machine lacks" OFF)

# Such flags may choose the standard library, which Kokkos and the modules must share.
if(NOT "$ENV{CXXFLAGS}" STREQUAL "")
  set(THALWEG_USER_FLAGS "-DCMAKE_CXX_FLAGS=-w $ENV{CXXFLAGS}")
endif()

include("${CMAKE_CURRENT_LIST_DIR}/InstalledKokkos.cmake")
include("${CMAKE_CURRENT_LIST_DIR}/GpuModules.cmake")

# A named level, not `native`: a cached object must not depend on the machine that compiled it.
function(_thalweg_detect_cpu result)
  set(${result} generic PARENT_SCOPE)
  set(CMAKE_REQUIRED_FLAGS -march=native)
  set(CMAKE_REQUIRED_QUIET ON)
  set(levels x86-64 x86-64-v2 x86-64-v3 x86-64-v4)
  set(features x86_64 SSE4_2 AVX2 AVX512VL)
  foreach(level feature IN ZIP_LISTS levels features)
    check_cxx_source_compiles("int main() { return __${feature}__; }" THALWEG_HAS_${feature})
    if(THALWEG_HAS_${feature})
      set(${result} ${level} PARENT_SCOPE)
    endif()
  endforeach()
endfunction()

function(thalweg_cpu_flags result architecture)
  set(flags "")
  if(NOT architecture STREQUAL "generic")
    set(flags -march=${architecture})
  endif()
  # GCC 12 warns of its own AVX-512 intrinsics.
  if(CMAKE_CXX_COMPILER_ID STREQUAL GNU AND CMAKE_CXX_COMPILER_VERSION VERSION_LESS 13
      AND architecture STREQUAL x86-64-v4)
    list(APPEND flags -Wno-uninitialized -Wno-maybe-uninitialized)
  endif()
  set(${result} "${flags}" PARENT_SCOPE)
endfunction()

# Fails if THALWEG_`name` insists on the module. Otherwise removes any that an earlier build left.
function(thalweg_leave_out_module name obstacle)
  if(THALWEG_${name} AND NOT THALWEG_${name} STREQUAL "AUTO")
    message(FATAL_ERROR "THALWEG_${name} is ON, but ${obstacle}")
  endif()
  string(TOLOWER ${name} module)
  file(GLOB earlier "${THALWEG_MODULE_FOLDER}/thalweg-${module}*.so")
  if(earlier)
    file(REMOVE ${earlier})
  endif()
endfunction()

# Call it after the GPUs' turn: only a build with one of their modules can do without this.
macro(thalweg_add_cpu_module)
  set(THALWEG_BACKEND cpu)
  set(THALWEG_ARCHITECTURE "${THALWEG_CPU_ARCHITECTURE}")
  if(NOT THALWEG_ARCHITECTURE)
    _thalweg_detect_cpu(THALWEG_ARCHITECTURE)
  endif()
  thalweg_cpu_flags(THALWEG_CPU_FLAGS ${THALWEG_ARCHITECTURE})
  set(THALWEG_KOKKOS "${THALWEG_CPU_KOKKOS_ROOT}")
  if(NOT THALWEG_CPU)
    set(THALWEG_KOKKOS "")
    set(cpu_obstacle "THALWEG_CPU is OFF")
  elseif(NOT THALWEG_KOKKOS)
    thalweg_build_kokkos(THALWEG_KOKKOS cpu COMPILER "${CMAKE_CXX_COMPILER}"
      COMPILER_VERSION "${CMAKE_CXX_COMPILER_VERSION}"
      OPTIONS -DKokkos_ENABLE_OPENMP=ON ${THALWEG_USER_FLAGS})
    set(cpu_obstacle "Kokkos could not be built: see ${THALWEG_KOKKOS_LOG}")
  endif()

  if(THALWEG_KOKKOS)
    # CMake would otherwise hold on to the Kokkos of an earlier configuration.
    if(NOT THALWEG_KOKKOS STREQUAL "${THALWEG_LAST_KOKKOS}" AND DEFINED THALWEG_LAST_KOKKOS)
      unset(Kokkos_DIR CACHE)
      unset(KokkosKernels_DIR CACHE)
    endif()
    set(THALWEG_LAST_KOKKOS "${THALWEG_KOKKOS}" CACHE INTERNAL "")
    add_subdirectory(kernels)
    list(PREPEND THALWEG_SUMMARY "cpu:  ${THALWEG_ARCHITECTURE}, Kokkos in ${THALWEG_KOKKOS}")
  elseif(THALWEG_TESTS OR NOT (TARGET thalweg-cuda OR TARGET thalweg-hip))
    message(FATAL_ERROR "The cpu module is needed, for the tests or for want of any other, but "
      "${cpu_obstacle}. To use an installed Kokkos, set Kokkos_ROOT.")
  else()
    thalweg_leave_out_module(CPU "${cpu_obstacle}")
    add_custom_target(thalweg-cpu)
    add_custom_target(cpu-levels)
    list(PREPEND THALWEG_SUMMARY "cpu:  not built, ${cpu_obstacle}")
  endif()
endmacro()
