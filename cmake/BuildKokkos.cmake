# Builds Kokkos and Kokkos Kernels from the distribution's source package, for a machine that has
# none of its own. Each build is kept in THALWEG_CACHE under a hash of all that shapes it.

include("${CMAKE_CURRENT_LIST_DIR}/AdaptKokkos.cmake")

# Runs a command unless an earlier one failed, and appends what it prints to the caller's `log`.
macro(_thalweg_logged)
  if(NOT failed)
    execute_process(COMMAND ${ARGN} RESULT_VARIABLE failed
      OUTPUT_VARIABLE printed ERROR_VARIABLE printed)
    file(APPEND "${log}" "${printed}")
  endif()
endmacro()

# Sets `result` to the installation's prefix. On failure it is empty and `result`_LOG names the log.
# COMPILER may be `nvcc_wrapper`, which Kokkos itself ships, with nvcc's HOST_COMPILER. FLAGS name
# the GPUs to the compiler, and OPTIONS go to Kokkos' CMake.
function(thalweg_build_kokkos result backend)
  cmake_parse_arguments(PARSE_ARGV 2 given "" "COMPILER;COMPILER_VERSION;HOST_COMPILER"
    "FLAGS;OPTIONS")
  file(SHA1 "${CMAKE_CURRENT_FUNCTION_LIST_FILE}" recipe)
  file(SHA1 "${CMAKE_CURRENT_FUNCTION_LIST_DIR}/AdaptKokkos.cmake" changes)
  string(SHA1 hash "${recipe};${changes};${ARGN}")
  string(SUBSTRING "${hash}" 0 10 hash)
  set(prefix "${THALWEG_CACHE}/kokkos-${backend}-${hash}")
  set(log "${prefix}.log")
  set(${result} "${prefix}" PARENT_SCOPE)

  file(MAKE_DIRECTORY "${THALWEG_CACHE}")
  file(LOCK "${THALWEG_CACHE}" DIRECTORY GUARD FUNCTION)
  if(EXISTS "${prefix}/complete")
    return()
  endif()

  set(failed 0)
  set(sources "${THALWEG_CACHE}/kokkos-sources")
  set(work "${prefix}.work")
  file(REMOVE_RECURSE "${prefix}" "${work}" "${log}")
  if(NOT EXISTS "${sources}")
    message(STATUS "Getting Kokkos from the distribution's trilinos source package (170 MB)")
    _thalweg_logged("${CMAKE_CURRENT_FUNCTION_LIST_DIR}/unpack-kokkos.sh" "${sources}")
  endif()

  if(NOT failed)
    message(STATUS "Building Kokkos and Kokkos Kernels for ${backend} in ${prefix}")
    file(COPY "${sources}/" DESTINATION "${work}")
    if(given_COMPILER STREQUAL "nvcc_wrapper")
      set(given_COMPILER "${work}/kokkos/bin/nvcc_wrapper")
    endif()
    thalweg_adapt_kokkos("${work}/kokkos" ${backend} "${given_COMPILER_VERSION}"
      "${given_HOST_COMPILER}" "${given_FLAGS}")
  endif()

  cmake_host_system_information(RESULT cores QUERY NUMBER_OF_LOGICAL_CORES)
  set(kokkos_options ${given_OPTIONS})
  set(kokkos-kernels_options "-DKokkos_ROOT=${prefix}" -DKokkosKernels_ADD_DEFAULT_ETI=OFF
    -DKokkosKernels_ENABLE_TPL_CUBLAS=OFF -DKokkosKernels_ENABLE_TPL_CUSPARSE=OFF)
  foreach(library kokkos kokkos-kernels)
    _thalweg_logged("${CMAKE_COMMAND}" -S "${work}/${library}" -B "${work}/${library}-build"
      -G "${CMAKE_GENERATOR}" "-DCMAKE_CXX_COMPILER=${given_COMPILER}" -DCMAKE_BUILD_TYPE=Release
      -DCMAKE_CXX_STANDARD=17 -DCMAKE_CXX_EXTENSIONS=OFF -DCMAKE_POSITION_INDEPENDENT_CODE=ON
      -DCMAKE_CXX_FLAGS=-w "-DCMAKE_INSTALL_PREFIX=${prefix}" ${${library}_options})
    _thalweg_logged("${CMAKE_COMMAND}" --build "${work}/${library}-build" --parallel ${cores}
      ECHO_OUTPUT_VARIABLE)
    _thalweg_logged("${CMAKE_COMMAND}" --install "${work}/${library}-build")
  endforeach()

  if(failed)
    set(${result} "" PARENT_SCOPE)
    set(${result}_LOG "${log}" PARENT_SCOPE)
  else()
    file(REMOVE_RECURSE "${work}" "${log}")
    file(TOUCH "${prefix}/complete")
  endif()
endfunction()
