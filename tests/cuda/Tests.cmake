# The real CUDA module, under the emulator. tests/cuda/run runs these.

# The tests link to the emulator, so the module finds it loaded in the place of CUDA's runtime.
function(thalweg_add_cuda_tests)
  list(APPEND properties LABELS cuda FAIL_REGULAR_EXPRESSION cuda-emulator:)
  thalweg_add_tests(cuda-tests cuda)
endfunction()
thalweg_add_cuda_tests()
target_link_libraries(cuda-tests PRIVATE test-support cuda-emulator)
target_compile_definitions(cuda-tests PRIVATE EMULATOR="$<TARGET_FILE:cuda-emulator>")
add_dependencies(cuda-tests thalweg-cuda cuda-emulator-programs)

if(TARGET thalweg-mpi)
  find_package(MPI REQUIRED COMPONENTS C)
  add_library(gpu-aware-mpi SHARED support/gpu_aware_mpi.cpp)
  target_include_directories(gpu-aware-mpi PRIVATE .)
  target_compile_definitions(gpu-aware-mpi PRIVATE OMPI_SKIP_MPICXX MPICH_SKIP_MPICXX)
  target_link_libraries(gpu-aware-mpi PRIVATE MPI::MPI_C cuda-emulator)
  thalweg_add_warnings(gpu-aware-mpi)
  add_dependencies(cuda-tests gpu-aware-mpi)
endif()
target_compile_definitions(cuda-tests PRIVATE
  GPU_AWARE_MPI="${CMAKE_CURRENT_BINARY_DIR}/libgpu-aware-mpi.so")
