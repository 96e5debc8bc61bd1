// What the emulator offers to tests, beside CUDA's own functions.
#pragma once

#include <cstddef>

#pragma GCC visibility push(default)
extern "C" {

/// From now on the switches are those of CUDA_EMULATOR and these.
void cuda_emulator_add_switches(const char* switches);

/// Reaches device memory as a network card does: at once, without waiting for queued kernels.
/// A pointer to the host's memory comes back as it is.
void* cuda_emulator_expose(const void* pointer, std::size_t bytes, bool to_write);
}
#pragma GCC visibility pop
