// Preloaded into a run, this spoils it at the write to a file whose number is in SABOTAGE_AT. Half
// of that write is done. Then the process is killed or, with SABOTAGE_DISK, the disk is full for
// good.
#include <sys/syscall.h>
#include <unistd.h>

#include <atomic>
#include <cerrno>
#include <csignal>
#include <cstdlib>

namespace {

/// `put(bytes)` does the write.
template <class Put>
ssize_t sabotaged(int file, std::size_t bytes, const Put& put) {
  static const char* const given = std::getenv("SABOTAGE_AT");
  static std::atomic<long> writes_left = given != nullptr ? std::atol(given) : 0;
  if (file <= STDERR_FILENO || given == nullptr || lseek(file, 0, SEEK_CUR) < 0) {
    return put(bytes);
  }
  const long left = --writes_left;
  if (left > 0) {
    return put(bytes);
  }
  if (left == 0) {
    put(bytes / 2);
  }
  if (std::getenv("SABOTAGE_DISK") == nullptr) {
    std::raise(SIGKILL);
  }
  errno = ENOSPC;
  return -1;
}

}  // namespace

// NOLINTBEGIN(readability-inconsistent-declaration-parameter-name): the C library's are reserved.
extern "C" ssize_t write(int file, const void* data, std::size_t bytes) {
  return sabotaged(file, bytes,
                   [&](std::size_t count) { return syscall(SYS_write, file, data, count); });
}

extern "C" ssize_t pwrite(int file, const void* data, std::size_t bytes, off_t offset) {
  return sabotaged(file, bytes, [&](std::size_t count) {
    return syscall(SYS_pwrite64, file, data, count, offset);
  });
}

extern "C" ssize_t pwrite64(int file, const void* data, std::size_t bytes, off64_t offset) {
  return pwrite(file, data, bytes, offset);
}
// NOLINTEND(readability-inconsistent-declaration-parameter-name)
