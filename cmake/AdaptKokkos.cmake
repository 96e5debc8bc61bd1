# Changes to the unpacked copy of the distribution's Kokkos.

function(_thalweg_replace file from to)
  file(READ "${kokkos}/${file}" text)
  string(FIND "${text}" "${from}" position)
  if(position EQUAL -1)
    message(FATAL_ERROR "The distribution's Kokkos is not as expected: ${file} lacks '${from}'. "
      "Set Kokkos_ROOT to an installed one.")
  endif()
  string(REPLACE "${from}" "${to}" text "${text}")
  file(WRITE "${kokkos}/${file}" "${text}")
endfunction()

# Each race is one that the emulator names. Kokkos 4.2.01 has mended them.
function(_thalweg_add_warp_barriers)
  # Lanes read their neighbours' terms before those are stored, and while they are being changed.
  set(file core/src/Cuda/Kokkos_Cuda_ReduceScan.hpp)
  set(lane "const int lane_id = (threadIdx.y * blockDim.x + threadIdx.x) % 32;")
  _thalweg_replace(${file} "${lane}" "${lane} __syncwarp();")
  _thalweg_replace(${file} "if (lane_id + delta < 32) {"
    "if (lane_id + delta < 32 && lane_id % (2 * delta) == 0) {")
  _thalweg_replace(${file} "*value = *(value - lane_id);"
    "if (lane_id > 0) *value = *(value - lane_id);")
  # The second word of the result is copied out before the first lane has stored it.
  set(copy "for (unsigned i = threadIdx.y; i < word_count.value;\n               i += blockDim.y)")
  _thalweg_replace(core/src/Cuda/Kokkos_Cuda_Parallel.hpp "${copy}" "__syncwarp(); ${copy}")
endfunction()

function(_thalweg_adapt_to_cuda version)
  _thalweg_add_warp_barriers()
  # The driver compiles PTX for a later generation, so only an earlier one need be refused.
  _thalweg_replace(core/src/Cuda/Kokkos_Cuda_Instance.cpp
    "compiled_major != cudaProp.major || compiled_minor > cudaProp.minor"
    "m_cudaArch > 100 * cudaProp.major + 10 * cudaProp.minor")
  file(APPEND "${kokkos}/cmake/KokkosCore_config.h.in" "#define THALWEG_ADAPTED_KOKKOS\n")
  # Half precision, which Thalweg does not use, stopped compiling with CUDA 12.
  _thalweg_replace(core/src/Cuda/Kokkos_Cuda_Half.hpp
    "#ifdef KOKKOS_ENABLE_CUDA\n#if !(" "#if 0\n#if !(")
  # With a recent CMake it would export links to targets that it does not export. Nor does it use
  # the driver's library, which a machine without a GPU may lack.
  set(file cmake/Modules/FindTPLCUDA.cmake)
  _thalweg_replace(${file} "SET(FOUND_CUDART TRUE)"
    "SET(FOUND_CUDART TRUE)\nSET_PROPERTY(TARGET CUDA::cudart PROPERTY INTERFACE_LINK_LIBRARIES)")
  _thalweg_replace(${file} "KOKKOS_EXPORT_IMPORTED_TPL(CUDA::cuda_driver)" "")
  _thalweg_replace(${file} "SET(FOUND_CUDA_DRIVER FALSE)" "SET(FOUND_CUDA_DRIVER TRUE)")
  _thalweg_replace(${file} "CUDA::cuda_driver CUDA::cudart" CUDA::cudart)
  if(version VERSION_GREATER_EQUAL 13)
    _thalweg_replace(core/src/Cuda/Kokkos_CudaSpace.cpp "(ptr, bytes, space.cuda_device(),"
      "(ptr, bytes, cudaMemLocation{cudaMemLocationTypeDevice, space.cuda_device()}, 0,")
  endif()
endfunction()

# `flags` name the GPUs. They take the place of those for the one architecture that Kokkos is told
# of, since it knows few, and can be told of only one.
function(thalweg_adapt_kokkos kokkos backend compiler_version host_compiler flags)
  if(backend STREQUAL "cuda")
    _thalweg_replace(cmake/kokkos_arch.cmake [["${CUDA_ARCH_FLAG}=${FLAG}"]] "\"${flags}\"")
    # For CMake's own trials of the compiler. The wrapper's default, sm_35, went with CUDA 12.
    string(REGEX MATCH "sm_[0-9]+" oldest "${flags}")
    _thalweg_replace(bin/nvcc_wrapper "\ndefault_arch=" "\ndefault_arch=${oldest} # ")
    _thalweg_replace(bin/nvcc_wrapper [[:-"g++"}]] ":-\"${host_compiler}\"}")
  elseif(backend STREQUAL "hip")
    _thalweg_replace(cmake/kokkos_arch.cmake [["${AMDGPU_ARCH_FLAG}=${FLAG}"]] "\"${flags}\"")
  endif()

  file(READ "${kokkos}/CMakeLists.txt" text)
  if(text MATCHES "Kokkos_VERSION_MAJOR 3")
    # From GCC 13 on, no other standard header brings this one along.
    _thalweg_replace(core/src/impl/Kokkos_MemoryPool.cpp
      "#include <sstream>" "#include <cstdint>\n#include <sstream>")
    if(backend STREQUAL "cuda")
      _thalweg_adapt_to_cuda(${compiler_version})
    endif()
  endif()
endfunction()
