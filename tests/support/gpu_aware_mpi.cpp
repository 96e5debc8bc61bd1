// Preloaded into a run under the CUDA emulator, this lets MPI take pointers to device memory.
#include <mpi.h>

#include "cuda_emulator/control.hpp"

// NOLINTBEGIN(readability-identifier-naming,readability-inconsistent-declaration-parameter-name)
int MPI_Isend(const void* data, int bytes, MPI_Datatype type, int rank, int tag, MPI_Comm group,
              MPI_Request* request) {
  return PMPI_Isend(cuda_emulator_expose(data, bytes, false), bytes, type, rank, tag, group,
                    request);
}

int MPI_Irecv(void* data, int bytes, MPI_Datatype type, int rank, int tag, MPI_Comm group,
              MPI_Request* request) {
  return PMPI_Irecv(cuda_emulator_expose(data, bytes, true), bytes, type, rank, tag, group,
                    request);
}
// NOLINTEND(readability-identifier-naming,readability-inconsistent-declaration-parameter-name)
