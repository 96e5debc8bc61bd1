# The CUDA and HIP modules. Each is a build of its own, with its own compiler and Kokkos.

include(ExternalProject)

# Sets `result` to the distinct matches of `pattern` in what a command prints.
function(_thalweg_matches result pattern)
  execute_process(COMMAND ${ARGN} OUTPUT_VARIABLE printed ERROR_QUIET)
  string(REGEX MATCHALL "${pattern}" found "${printed}")
  list(REMOVE_DUPLICATES found)
  set(${result} "${found}" PARENT_SCOPE)
endfunction()

# Whether a compiler, with the options that follow it, takes an empty file.
function(_thalweg_compiles result)
  set(probe "${PROJECT_BINARY_DIR}/CMakeFiles/empty.cu")
  file(WRITE "${probe}" "")
  execute_process(COMMAND ${ARGN} -c "${probe}" -o "${probe}.o"
    RESULT_VARIABLE failed OUTPUT_QUIET ERROR_QUIET)
  string(COMPARE EQUAL "${failed}" 0 compiles)
  set(${result} ${compiles} PARENT_SCOPE)
endfunction()

# The architectures of this machine's GPUs.
function(_thalweg_detect_gpus result gpu)
  if(gpu STREQUAL "CUDA")
    _thalweg_matches(found "[0-9]+\\.[0-9]\n"
      nvidia-smi --query-gpu=compute_cap --format=csv,noheader)
    list(TRANSFORM found REPLACE "(.+)\\.(.)\n" "sm_\\1\\2")
  else()
    _thalweg_matches(found "gfx[1-9][0-9a-f]+" rocm_agent_enumerator)
  endif()
  set(${result} "${found}" PARENT_SCOPE)
endfunction()

# The two macros below go from the `wanted` and the `detected` architectures to `architectures` and
# the `arguments` for thalweg_build_kokkos(), or else to an `obstacle`.

macro(_thalweg_plan_cuda)
  _thalweg_matches(version "V[0-9.]+" "${compiler}" --version)
  string(REPLACE V "" version "${version}")
  _thalweg_matches(known "sm_([6-9][0-9]|[1-9][0-9][0-9])" "${compiler}" --list-gpu-code)
  list(SORT known COMPARE NATURAL)
  set(architectures ${wanted})
  if(NOT wanted)
    # A GPU that is newer than the compiler runs the code of an older one.
    foreach(present IN LISTS detected)
      set(nearest ${present})
      foreach(candidate IN LISTS known)
        string(REPLACE sm_ "" numbers "${candidate};VERSION_LESS_EQUAL;${present}")
        if(${numbers})
          set(nearest ${candidate})
        endif()
      endforeach()
      list(APPEND architectures ${nearest})
    endforeach()
  endif()
  if(NOT architectures)
    set(architectures sm_80)
  endif()
  list(REMOVE_DUPLICATES architectures)
  list(SORT architectures COMPARE NATURAL)
  foreach(architecture IN LISTS architectures)
    if(NOT architecture IN_LIST known)
      list(JOIN known ", " choice)
      set(obstacle "${architecture} is not among those of nvcc ${version}: ${choice}")
    endif()
  endforeach()

  # nvcc refuses a GCC that is newer than itself, as on Debian 13 and Ubuntu 24.04.
  foreach(host $ENV{NVCC_WRAPPER_DEFAULT_COMPILER} "${CMAKE_CXX_COMPILER}"
      g++-15 g++-14 g++-13 g++-12 g++-11)
    _thalweg_compiles(suits "${compiler}" -ccbin "${host}")
    if(suits)
      set(host_compiler "${host}")
      break()
    endif()
  endforeach()
  if(NOT suits)
    set(obstacle "nvcc ${version} works with no GCC here: set NVCC_WRAPPER_DEFAULT_COMPILER to one")
  endif()

  # The PTX is the oldest architecture's. It becomes machine code for each, and is kept for others.
  list(GET architectures 0 oldest)
  string(REPLACE sm_ compute_ oldest ${oldest})
  list(JOIN architectures "," machines)
  set(arguments COMPILER nvcc_wrapper COMPILER_VERSION "${version}" HOST_COMPILER "${host_compiler}"
    FLAGS -arch=${oldest} -code=${machines},${oldest}
    OPTIONS -DKokkos_ENABLE_CUDA=ON -DKokkos_ENABLE_CUDA_LAMBDA=ON -DKokkos_ARCH_AMPERE80=ON)
endmacro()

macro(_thalweg_plan_hip)
  _thalweg_matches(version "HIP version: [0-9.]+" "${compiler}" --version)
  string(REPLACE "HIP version: " "" version "${version}")
  set(architectures ${wanted})
  if(NOT wanted)
    # A processor's own graphics must not keep a card from being served.
    set(architectures ${detected})
    list(FILTER architectures INCLUDE REGEX "^gfx9")
  endif()
  if(NOT architectures)
    set(architectures ${detected})
  endif()
  if(NOT architectures)
    set(architectures gfx908)
  endif()
  foreach(architecture IN LISTS architectures)
    _thalweg_compiles(is_known "${compiler}" --offload-arch=${architecture})
    if(NOT is_known)
      set(obstacle "hipcc ${version} cannot compile for ${architecture}")
    elseif(NOT architecture MATCHES "^gfx9")
      # Kokkos 3.4 takes every wavefront for 64 lanes, and these have 32.
      set(obstacle "${architecture} needs Kokkos 4 or later: set THALWEG_HIP_KOKKOS_ROOT")
    endif()
  endforeach()
  list(TRANSFORM architectures PREPEND --offload-arch= OUTPUT_VARIABLE flags)
  set(arguments COMPILER "${compiler}" COMPILER_VERSION "${version}" FLAGS ${flags}
    OPTIONS -DKokkos_ENABLE_HIP=ON -DKokkos_ARCH_VEGA908=ON)
endmacro()

# Sets `root` and `architectures` to those of the module's Kokkos, or else `obstacle`.
macro(_thalweg_provide_gpu_kokkos)
  string(REGEX MATCHALL "[^;, ]+" wanted "${THALWEG_${gpu}_ARCHITECTURE}")
  set(root "${THALWEG_${gpu}_KOKKOS_ROOT}")
  if(root)
    thalweg_inspect_kokkos(kind "${root}")
    set(architectures ${kind_ARCHITECTURE})
    if(NOT kind STREQUAL backend OR (wanted AND NOT wanted STREQUAL architectures))
      message(FATAL_ERROR "The Kokkos in ${root} is for ${kind} ${architectures}, "
        "not for ${backend} ${THALWEG_${gpu}_ARCHITECTURE}")
    endif()
  else()
    cmake_language(CALL _thalweg_plan_${backend})
    if(obstacle AND wanted)
      message(FATAL_ERROR "THALWEG_${gpu}_ARCHITECTURE cannot be met: ${obstacle}")
    elseif(NOT obstacle)
      thalweg_build_kokkos(root ${backend} ${arguments} ${THALWEG_USER_FLAGS})
      if(NOT root)
        set(obstacle "Kokkos could not be built: see ${root_LOG}")
      endif()
    endif()
  endif()
endmacro()

function(thalweg_add_gpu_module gpu compiler_name)
  string(TOLOWER ${gpu} backend)
  set(obstacle "")
  find_program(THALWEG_${gpu}_COMPILER ${compiler_name} PATHS /usr/local/cuda/bin /opt/rocm/bin)
  set(compiler "${THALWEG_${gpu}_COMPILER}")
  # nvcc_wrapper looks for nvcc on the path.
  get_filename_component(compiler_folder "${compiler}" DIRECTORY)
  set(original_path "$ENV{PATH}")
  set(path "${compiler_folder}:${original_path}")
  # Beside nvcc, hipcc would take it that NVIDIA's GPUs are meant.
  set(ENV{HIP_PLATFORM} amd)

  if(NOT THALWEG_${gpu})
    set(obstacle "THALWEG_${gpu} is OFF")
  elseif(NOT compiler)
    set(obstacle "${compiler_name} was not found")
  else()
    set(ENV{PATH} "${path}")
    _thalweg_detect_gpus(detected ${gpu})
    # A module that an earlier build made is kept up to date.
    if(THALWEG_ONLY_RUNNABLE AND THALWEG_${gpu} STREQUAL "AUTO" AND NOT detected
        AND NOT EXISTS "${THALWEG_MODULE_FOLDER}/thalweg-${backend}.so")
      set(obstacle "this machine has no such GPU (`make` builds it all the same)")
    else()
      _thalweg_provide_gpu_kokkos()
    endif()
    set(ENV{PATH} "${original_path}")
  endif()
  if(obstacle)
    thalweg_leave_out_module(${gpu} "${obstacle}")
    set(THALWEG_SUMMARY ${THALWEG_SUMMARY} "${backend}: not built, ${obstacle}" PARENT_SCOPE)
    return()
  endif()

  if(gpu STREQUAL "CUDA")
    set(compiler "${root}/bin/nvcc_wrapper")
  endif()
  # Told of no target, as when it links, hipcc asks the driver and prints a traceback without one.
  list(JOIN architectures , targets)
  list(JOIN architectures + architectures)
  # Kokkos Kernels may have a prefix of its own.
  string(REPLACE ";" "|" prefixes "${KokkosKernels_ROOT};${CMAKE_PREFIX_PATH}")
  # A folder per Kokkos, since a CMake build cannot change its compiler.
  string(SHA1 hash "${root}")
  string(SUBSTRING "${hash}" 0 6 hash)
  set(cmake "${CMAKE_COMMAND}" -E env "PATH=${path}" HIP_PLATFORM=amd
    HCC_AMDGPU_TARGET=${targets} "${CMAKE_COMMAND}")
  cmake_host_system_information(RESULT cores QUERY NUMBER_OF_LOGICAL_CORES)
  ExternalProject_Add(thalweg-${backend}
    PREFIX "${PROJECT_BINARY_DIR}/${backend}-${hash}"
    SOURCE_DIR "${PROJECT_SOURCE_DIR}/kernels"
    LIST_SEPARATOR |
    CONFIGURE_COMMAND ${cmake} -S <SOURCE_DIR> -B <BINARY_DIR> -G "${CMAKE_GENERATOR}"
      "-DCMAKE_CXX_COMPILER=${compiler}" "-DCMAKE_BUILD_TYPE=${CMAKE_BUILD_TYPE}"
      "-DTHALWEG_KOKKOS=${root}" "-DCMAKE_PREFIX_PATH=${prefixes}"
      -DTHALWEG_BACKEND=${backend} -DTHALWEG_ARCHITECTURE=${architectures}
      -DTHALWEG_VERSION=${PROJECT_VERSION} "-DTHALWEG_MODULE_FOLDER=${THALWEG_MODULE_FOLDER}"
      -DTHALWEG_WARNINGS_AS_ERRORS=${THALWEG_WARNINGS_AS_ERRORS}
    BUILD_COMMAND ${cmake} --build <BINARY_DIR> --parallel ${cores}
    BUILD_ALWAYS ON USES_TERMINAL_BUILD ON
    LOG_CONFIGURE ON LOG_MERGED_STDOUTERR ON LOG_OUTPUT_ON_FAILURE ON
    INSTALL_COMMAND "")
  set(THALWEG_SUMMARY ${THALWEG_SUMMARY} "${backend}: ${architectures}, Kokkos in ${root}"
    PARENT_SCOPE)
endfunction()
