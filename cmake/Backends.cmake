# Decides which modules to build, and with which Kokkos: the site's own if there is one for that
# back end, and otherwise one built from the distribution's sources.

include(CheckCXXSourceCompiles)
include(ExternalProject)
include("${CMAKE_CURRENT_LIST_DIR}/BuildKokkos.cmake")

if(DEFINED ENV{THALWEG_CACHE})
  set(default_cache "$ENV{THALWEG_CACHE}")
elseif(DEFINED ENV{XDG_CACHE_HOME})
  set(default_cache "$ENV{XDG_CACHE_HOME}/thalweg")
else()
  set(default_cache "$ENV{HOME}/.cache/thalweg")
endif()
set(THALWEG_CACHE "${default_cache}" CACHE PATH "Where built dependencies are kept")
set(THALWEG_CPU_ARCHITECTURE "" CACHE STRING "Value of -march for the cpu module; empty: detect")
foreach(gpu CUDA HIP)
  set(THALWEG_${gpu} AUTO CACHE STRING "Build the ${gpu} module: AUTO, ON or OFF")
  set(THALWEG_${gpu}_ARCHITECTURE "" CACHE STRING "Such as sm_80 or gfx908; empty: detect")
  set(THALWEG_${gpu}_KOKKOS_ROOT "" CACHE PATH "An installed Kokkos with its ${gpu} back end")
endforeach()

# Sets `result` to cpu, cuda, hip or serial for the Kokkos installed under `root`, and
# `result`_ARCHITECTURE to its GPU architecture.
function(_thalweg_inspect_kokkos result root)
  find_file(config KokkosCore_config.h PATHS "${root}" NO_DEFAULT_PATH NO_CACHE
    PATH_SUFFIXES include include/kokkos include/trilinos)
  if(NOT config)
    message(FATAL_ERROR "There is no Kokkos under ${root}")
  endif()
  file(READ "${config}" text)
  if(text MATCHES "#define KOKKOS_ENABLE_(CUDA|HIP)\n")
    string(TOLOWER "${CMAKE_MATCH_1}" kind)
  elseif(text MATCHES "#define KOKKOS_ENABLE_(OPENMP|THREADS)\n")
    set(kind cpu)
  else()
    set(kind serial)
  endif()
  file(GLOB_RECURSE targets "${root}/lib*/KokkosTargets.cmake")
  set(architecture unknown)
  foreach(file IN LISTS targets)
    file(READ "${file}" text)
    if(text MATCHES "(arch|target)=(sm_[0-9]+|gfx[0-9a-f]+)")
      set(architecture "${CMAKE_MATCH_2}")
    endif()
  endforeach()
  set(${result} ${kind} PARENT_SCOPE)
  set(${result}_ARCHITECTURE ${architecture} PARENT_SCOPE)
endfunction()

# A Kokkos that is named, or that CMake's search finds, serves the back end it was built for.
set(site_kokkos "${Kokkos_ROOT}")
if(NOT site_kokkos)
  set(site_kokkos "$ENV{Kokkos_ROOT}")
endif()
if(NOT site_kokkos)
  find_path(site_headers KokkosCore_config.h PATH_SUFFIXES kokkos trilinos NO_CACHE)
  if(site_headers)
    string(REGEX REPLACE "/include(/[a-z]*)?/?$" "" site_kokkos "${site_headers}")
  endif()
endif()
if(site_kokkos)
  _thalweg_inspect_kokkos(site_kind "${site_kokkos}")
  string(TOUPPER "${site_kind}" site_kind)
  if(site_kind STREQUAL "SERIAL")
    message(WARNING "The Kokkos in ${site_kokkos} has no threads and no GPU, and is not used.")
  elseif(NOT THALWEG_${site_kind}_KOKKOS_ROOT)
    set(THALWEG_${site_kind}_KOKKOS_ROOT "${site_kokkos}")
  endif()
endif()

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

macro(thalweg_add_cpu_module)
  set(THALWEG_BACKEND cpu)
  set(THALWEG_ARCHITECTURE "${THALWEG_CPU_ARCHITECTURE}")
  if(NOT THALWEG_ARCHITECTURE)
    _thalweg_detect_cpu(THALWEG_ARCHITECTURE)
  endif()
  thalweg_cpu_flags(THALWEG_CPU_FLAGS ${THALWEG_ARCHITECTURE})
  set(THALWEG_KOKKOS "${THALWEG_CPU_KOKKOS_ROOT}")
  if(NOT THALWEG_KOKKOS)
    thalweg_build_kokkos(THALWEG_KOKKOS cpu COMPILER "${CMAKE_CXX_COMPILER}"
      COMPILER_VERSION "${CMAKE_CXX_COMPILER_VERSION}" OPTIONS -DKokkos_ENABLE_OPENMP=ON)
  endif()
  if(NOT THALWEG_KOKKOS)
    message(FATAL_ERROR "Kokkos could not be built; see ${THALWEG_KOKKOS_LOG}. "
      "To use an installed Kokkos and Kokkos Kernels, set Kokkos_ROOT.")
  endif()
  # CMake would otherwise hold on to the Kokkos of an earlier configuration.
  if(NOT THALWEG_KOKKOS STREQUAL "${THALWEG_LAST_KOKKOS}" AND DEFINED THALWEG_LAST_KOKKOS)
    unset(Kokkos_DIR CACHE)
    unset(KokkosKernels_DIR CACHE)
  endif()
  set(THALWEG_LAST_KOKKOS "${THALWEG_KOKKOS}" CACHE INTERNAL "")
  add_subdirectory(kernels)
  list(APPEND THALWEG_SUMMARY "cpu:  ${THALWEG_ARCHITECTURE}, Kokkos in ${THALWEG_KOKKOS}")
endmacro()

function(_thalweg_first_match result pattern)
  execute_process(COMMAND ${ARGN} OUTPUT_VARIABLE printed ERROR_QUIET)
  string(REGEX MATCH "${pattern}" found "${printed}")
  set(${result} "${CMAKE_MATCH_1}" PARENT_SCOPE)
endfunction()

# Builds Kokkos for a GPU. Sets `root`, or else `obstacle`.
function(_thalweg_build_gpu_kokkos gpu compiler)
  string(TOLOWER ${gpu} backend)
  set(architecture "${THALWEG_${gpu}_ARCHITECTURE}")
  if(gpu STREQUAL "CUDA")
    _thalweg_first_match(version "V([0-9.]+)" "${compiler}" --version)
    _thalweg_first_match(detected "^([0-9]+\\.[0-9])"
      nvidia-smi --query-gpu=compute_cap --format=csv,noheader)
    string(REGEX REPLACE "(.+)\\.(.)" "sm_\\1\\2" detected "${detected}")
    set(fallback sm_80)
    set(options -DKokkos_ENABLE_CUDA=ON -DKokkos_ENABLE_CUDA_LAMBDA=ON)
    set(compiler nvcc_wrapper)
  else()
    _thalweg_first_match(version "HIP version: ([0-9.]+)" "${compiler}" --version)
    _thalweg_first_match(detected "(gfx[1-9][0-9a-f]+)" rocm_agent_enumerator)
    set(fallback gfx908)
    set(options -DKokkos_ENABLE_HIP=ON)
  endif()
  foreach(candidate ${detected} ${fallback})
    if(NOT architecture)
      set(architecture ${candidate})
    endif()
  endforeach()

  # All that the distribution's Kokkos knows.
  set(known sm_60 sm_61 sm_70 sm_75 sm_80 sm_86 gfx900 gfx906 gfx908)
  set(names PASCAL60 PASCAL61 VOLTA70 TURING75 AMPERE80 AMPERE86 VEGA900 VEGA906 VEGA908)
  list(FIND known "${architecture}" position)
  if(position EQUAL -1)
    set(obstacle "${architecture} needs a newer Kokkos: set THALWEG_${gpu}_KOKKOS_ROOT" PARENT_SCOPE)
    return()
  endif()
  list(GET names ${position} name)
  thalweg_build_kokkos(built ${backend} COMPILER "${compiler}" COMPILER_VERSION "${version}"
    OPTIONS ${options} -DKokkos_ARCH_${name}=ON)
  set(root "${built}" PARENT_SCOPE)
  if(NOT built)
    set(obstacle "Kokkos could not be built; see ${built_LOG}" PARENT_SCOPE)
  endif()
endfunction()

# Fails if THALWEG_`name` insists on the module. Otherwise removes any that an earlier build left.
function(thalweg_leave_out_module name obstacle)
  if(THALWEG_${name} AND NOT THALWEG_${name} STREQUAL "AUTO")
    message(FATAL_ERROR "THALWEG_${name} is ON, but ${obstacle}")
  endif()
  string(TOLOWER ${name} module)
  file(REMOVE "${THALWEG_MODULE_FOLDER}/thalweg-${module}.so")
endfunction()

function(thalweg_add_gpu_module gpu compiler_name)
  string(TOLOWER ${gpu} backend)
  set(root "${THALWEG_${gpu}_KOKKOS_ROOT}")
  set(obstacle "")
  find_program(THALWEG_${gpu}_COMPILER ${compiler_name} PATHS /usr/local/cuda/bin /opt/rocm/bin)
  set(compiler "${THALWEG_${gpu}_COMPILER}")
  # nvcc_wrapper looks for nvcc on the path.
  get_filename_component(compiler_folder "${compiler}" DIRECTORY)
  set(original_path "$ENV{PATH}")
  set(path "${compiler_folder}:${original_path}")

  if(NOT THALWEG_${gpu})
    set(obstacle "THALWEG_${gpu} is OFF")
  elseif(NOT compiler)
    set(obstacle "${compiler_name} was not found")
  elseif(NOT root)
    set(ENV{PATH} "${path}")
    _thalweg_build_gpu_kokkos(${gpu} "${compiler}")
    set(ENV{PATH} "${original_path}")
  endif()
  if(obstacle)
    thalweg_leave_out_module(${gpu} "${obstacle}")
    set(THALWEG_SUMMARY ${THALWEG_SUMMARY} "${backend}: not built, ${obstacle}" PARENT_SCOPE)
    return()
  endif()

  _thalweg_inspect_kokkos(kind "${root}")
  set(wanted "${THALWEG_${gpu}_ARCHITECTURE}")
  if(NOT kind STREQUAL backend OR (wanted AND NOT wanted STREQUAL kind_ARCHITECTURE))
    message(FATAL_ERROR "The Kokkos in ${root} is for ${kind} ${kind_ARCHITECTURE}, "
      "not for ${backend} ${wanted}")
  endif()
  if(gpu STREQUAL "CUDA")
    set(compiler "${root}/bin/nvcc_wrapper")
  endif()
  # A folder per Kokkos, since a CMake build cannot change its compiler.
  string(SHA1 hash "${root}")
  string(SUBSTRING "${hash}" 0 6 hash)
  set(cmake "${CMAKE_COMMAND}" -E env "PATH=${path}" "${CMAKE_COMMAND}")
  ExternalProject_Add(thalweg-${backend}
    PREFIX "${PROJECT_BINARY_DIR}/${backend}-${hash}"
    SOURCE_DIR "${PROJECT_SOURCE_DIR}/kernels"
    CONFIGURE_COMMAND ${cmake} -S <SOURCE_DIR> -B <BINARY_DIR> -G "${CMAKE_GENERATOR}"
      "-DCMAKE_CXX_COMPILER=${compiler}" "-DCMAKE_BUILD_TYPE=${CMAKE_BUILD_TYPE}"
      "-DTHALWEG_KOKKOS=${root}"
      -DTHALWEG_BACKEND=${backend} -DTHALWEG_ARCHITECTURE=${kind_ARCHITECTURE}
      -DTHALWEG_VERSION=${PROJECT_VERSION} "-DTHALWEG_MODULE_FOLDER=${THALWEG_MODULE_FOLDER}"
      -DTHALWEG_WARNINGS_AS_ERRORS=${THALWEG_WARNINGS_AS_ERRORS}
    BUILD_COMMAND ${cmake} --build <BINARY_DIR>
    BUILD_ALWAYS ON
    LOG_CONFIGURE ON LOG_BUILD ON LOG_MERGED_STDOUTERR ON LOG_OUTPUT_ON_FAILURE ON
    INSTALL_COMMAND "")
  set(THALWEG_SUMMARY ${THALWEG_SUMMARY} "${backend}: ${kind_ARCHITECTURE}, Kokkos in ${root}"
    PARENT_SCOPE)
endfunction()
