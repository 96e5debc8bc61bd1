// A stand-in for the driver's library, which Kokkos 4 and later ask for a stream's device.
#include <cuda.h>
#include <cuda_runtime_api.h>

// NOLINTBEGIN(readability-identifier-naming,readability-inconsistent-declaration-parameter-name)
CUresult cuStreamGetCtx(CUstream /*stream*/, CUcontext* context) {
  *context = nullptr;
  return CUDA_SUCCESS;
}

CUresult cuCtxPushCurrent(CUcontext /*context*/) { return CUDA_SUCCESS; }

CUresult cuCtxGetDevice(CUdevice* device) {
  return cudaGetDevice(device) == cudaSuccess ? CUDA_SUCCESS : CUDA_ERROR_INVALID_CONTEXT;
}
// NOLINTEND(readability-identifier-naming,readability-inconsistent-declaration-parameter-name)
