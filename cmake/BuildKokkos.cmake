# Builds Kokkos and Kokkos Kernels from the distribution's source package, for a machine that has
# none of its own. Each build is kept in THALWEG_CACHE under a hash of all that shapes it.

function(_thalweg_replace file from to)
  file(READ "${file}" text)
  string(REPLACE "${from}" "${to}" text "${text}")
  file(WRITE "${file}" "${text}")
endfunction()

# CUDA 13 dropped sm_35 and changed two interfaces that Kokkos 3.4 uses and Thalweg does not.
function(_thalweg_adapt_to_cuda_13 kokkos)
  _thalweg_replace("${kokkos}/bin/nvcc_wrapper" "default_arch=\"sm_35\"" "default_arch=\"sm_75\"")
  _thalweg_replace("${kokkos}/core/src/Cuda/Kokkos_Cuda_Half.hpp"
    "#ifdef KOKKOS_ENABLE_CUDA\n#if !(" "#if 0\n#if !(")
  _thalweg_replace("${kokkos}/core/src/Cuda/Kokkos_CudaSpace.cpp"
    "(ptr, bytes, space.cuda_device(),"
    "(ptr, bytes, cudaMemLocation{cudaMemLocationTypeDevice, space.cuda_device()}, 0,")
endfunction()

# Runs a command unless an earlier one failed, and appends what it prints to the caller's `log`.
macro(_thalweg_logged)
  if(NOT failed)
    execute_process(COMMAND ${ARGN} RESULT_VARIABLE failed
      OUTPUT_VARIABLE printed ERROR_VARIABLE printed)
    file(APPEND "${log}" "${printed}")
  endif()
endmacro()

# Sets `result` to the installation's prefix. On failure it is empty and `result`_LOG names the log.
# COMPILER may be `nvcc_wrapper`, which Kokkos itself ships. OPTIONS go to Kokkos' CMake.
function(thalweg_build_kokkos result backend)
  cmake_parse_arguments(PARSE_ARGV 2 given "" "COMPILER;COMPILER_VERSION" "OPTIONS")
  file(SHA1 "${CMAKE_CURRENT_FUNCTION_LIST_FILE}" recipe)
  string(SHA1 hash "${recipe};${given_COMPILER};${given_COMPILER_VERSION};${given_OPTIONS}")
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
      if(given_COMPILER_VERSION VERSION_GREATER_EQUAL 13)
        _thalweg_adapt_to_cuda_13("${work}/kokkos")
      endif()
    endif()
  endif()

  cmake_host_system_information(RESULT cores QUERY NUMBER_OF_LOGICAL_CORES)
  set(kokkos_options ${given_OPTIONS})
  set(kokkos-kernels_options "-DKokkos_ROOT=${prefix}" -DKokkosKernels_ADD_DEFAULT_ETI=OFF
    -DKokkosKernels_ENABLE_TPL_CUBLAS=OFF -DKokkosKernels_ENABLE_TPL_CUSPARSE=OFF)
  foreach(library kokkos kokkos-kernels)
    _thalweg_logged("${CMAKE_COMMAND}" -S "${work}/${library}" -B "${work}/${library}-build"
      -G "${CMAKE_GENERATOR}" "-DCMAKE_CXX_COMPILER=${given_COMPILER}" -DCMAKE_BUILD_TYPE=Release
      -DCMAKE_CXX_STANDARD=17 -DCMAKE_CXX_EXTENSIONS=OFF -DCMAKE_POSITION_INDEPENDENT_CODE=ON
      "-DCMAKE_INSTALL_PREFIX=${prefix}" ${${library}_options})
    _thalweg_logged("${CMAKE_COMMAND}" --build "${work}/${library}-build" --target install
      --parallel ${cores})
  endforeach()

  if(failed)
    set(${result} "" PARENT_SCOPE)
    set(${result}_LOG "${log}" PARENT_SCOPE)
  else()
    file(REMOVE_RECURSE "${work}" "${log}")
    file(TOUCH "${prefix}/complete")
  endif()
endfunction()
