#pragma once

#include <string>

namespace thalweg::testing {

/// Open MPI must be told that there may be more ranks than cores, and that root may run them.
inline std::string launcher() {
  return "OMPI_ALLOW_RUN_AS_ROOT=1 OMPI_ALLOW_RUN_AS_ROOT_CONFIRM=1 "
         "OMPI_MCA_rmaps_base_oversubscribe=1 "
         "PRTE_MCA_rmaps_default_mapping_policy=:oversubscribe "
         "OMPI_MCA_hwloc_base_binding_policy=none "
         "OMPI_MCA_mpi_yield_when_idle=1 OMPI_MCA_btl_vader_single_copy_mechanism=none timeout "
         "600 mpirun";
}

}  // namespace thalweg::testing
