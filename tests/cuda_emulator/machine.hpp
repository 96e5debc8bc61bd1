// The state of a running kernel. One block runs at a time, and a warp's lanes run together.
#pragma once

#include <bit>
#include <cstring>
#include <set>
#include <type_traits>

#include "counts.hpp"
#include "fatbin.hpp"
#include "memory.hpp"
#include "program.hpp"

namespace emulator {

struct alignas(64) Register : std::array<std::uint64_t, warp_size> {};

using Triple = std::array<std::uint32_t, 3>;

struct Kernel {
  std::string name;
  int architecture = 0;
  std::uint64_t most_threads = 0;
  bool strides = false;  ///< It asks for the size of its grid, and so can do with a smaller one.
  Resources resources;
  Program program;
  KernelCounts counts;
  std::vector<std::vector<Register>> register_files;              ///< Kept from launch to launch.
  std::set<std::pair<const Instruction*, const char*>> warnings;  ///< Each is given once.
};

struct Launch {
  Kernel* kernel = nullptr;
  Triple grid{};
  Triple block{};
  std::size_t dynamic_shared_bytes = 0;
  std::vector<std::byte> parameters;

  std::uint32_t number = 0;
  std::uint32_t time = 0;                ///< Goes up with each access and each synchronisation.
  std::vector<std::uint32_t> fenced_at;  ///< For each block.
};

struct Block {
  Launch& launch;
  Region shared;
  std::vector<Warp> warps;
  std::uint32_t number = 0;
  std::uint32_t synchronised_at = 0;
  bool has_used_atomic = false;
};

struct Warp {
  Block* block = nullptr;
  unsigned number = 0;
  Register* registers = nullptr;
  std::vector<std::byte> local;
  std::array<std::uint32_t, warp_size> next{};  ///< Each lane's next instruction.
  Mask live = 0;
  Mask at_barrier = 0;
  Mask at_collective = 0;
  Mask carries = 0;
  std::uint32_t synchronised_at = 0;

  Kernel& kernel() const { return *block->launch.kernel; }

  Register& operand(const Instruction& instruction, std::size_t position) const {
    return registers[instruction.operands[position]];
  }

  const Instruction& waiting_at(unsigned lane) const {
    return kernel().program.code[next[lane] - 1];
  }
};

inline constexpr Mask all_lanes = ~Mask{0};

inline unsigned first_lane(Mask lanes) { return static_cast<unsigned>(std::countr_zero(lanes)); }

template <class Work>
void for_lanes(Mask lanes, const Work& work) {
  for (; lanes != 0; lanes &= lanes - 1) {
    work(first_lane(lanes));
  }
}

/// A register's low bits as a value.
template <class Value>
Value from_bits(std::uint64_t bits) {
  if constexpr (std::is_same_v<Value, double>) {
    return std::bit_cast<double>(bits);
  } else if constexpr (std::is_same_v<Value, float>) {
    return std::bit_cast<float>(static_cast<std::uint32_t>(bits));
  } else {
    return static_cast<Value>(bits);
  }
}

/// Signed integers are extended, since the register may be wider than the instruction's type.
template <class Value>
std::uint64_t to_bits(Value value) {
  if constexpr (std::is_same_v<Value, double>) {
    return std::bit_cast<std::uint64_t>(value);
  } else if constexpr (std::is_same_v<Value, float>) {
    return std::bit_cast<std::uint32_t>(value);
  } else {
    return static_cast<std::uint64_t>(value);
  }
}

/// The instruction and, if known, its line of source.
std::string describe(const Instruction& instruction);

/// The same, with the kernel and the thread.
std::string describe(const Warp& warp, unsigned lane, const Instruction& instruction);

/// The numbers below `count`, in the order that the settings ask for.
std::vector<std::uint32_t> in_chosen_order(std::size_t count);

/// Lets lanes go on from a shuffle, a vote or a warp's barrier once all its members have come.
void release_collectives(Warp& warp);

/// Lets all threads of the block go on from the barrier at which they wait.
void release_barrier(Block& block);

void execute(Launch& launch);

}  // namespace emulator
