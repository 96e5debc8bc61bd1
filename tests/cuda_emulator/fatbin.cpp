#include "fatbin.hpp"

#include <elf.h>
#include <zstd.h>

#include <cstring>
#include <string_view>

#include "messages.hpp"
#include "settings.hpp"

namespace emulator {
namespace {

template <class Item>
Item read(const char* bytes, std::size_t offset) {
  Item item;
  std::memcpy(&item, bytes + offset, sizeof(Item));
  return item;
}

struct EntryHeader {
  std::uint16_t kind;
  std::uint16_t version;
  std::uint32_t header_bytes;
  std::uint64_t payload_bytes;
  std::uint32_t packed_bytes;  ///< 0 if the payload is not compressed.
  std::uint32_t unused[2];
  std::uint32_t architecture;
  std::uint64_t more_unused[3];
  std::uint64_t unpacked_bytes;
};

std::string payload_of(const EntryHeader& header, const char* payload) {
  if (header.packed_bytes == 0) {
    return {payload, header.payload_bytes};
  }
  std::string bytes(header.unpacked_bytes, '\0');
  if (ZSTD_isError(ZSTD_decompress(bytes.data(), bytes.size(), payload, header.packed_bytes))) {
    fault("the device code is not compressed by zstd: compile with -Xfatbin=-compress=false");
  }
  return bytes;
}

/// The section .nv.info is a list of attributes, of which two give a number for a function.
std::map<std::string, Resources> read_resources(const char* cubin) {
  constexpr std::uint8_t with_payload = 4;
  constexpr std::uint8_t stack_size = 0x12;
  constexpr std::uint8_t register_count = 0x2f;
  constexpr std::uint64_t instruction_bytes = 16;

  const auto file = read<Elf64_Ehdr>(cubin, 0);
  const auto section = [&](std::size_t number) {
    return read<Elf64_Shdr>(cubin, file.e_shoff + number * file.e_shentsize);
  };
  std::map<std::string, Resources> resources;
  for (std::size_t number = 0; number < file.e_shnum; ++number) {
    const Elf64_Shdr info = section(number);
    if (std::string_view(cubin + section(file.e_shstrndx).sh_offset + info.sh_name) != ".nv.info") {
      continue;
    }
    const Elf64_Shdr symbols = section(info.sh_link);
    for (std::size_t at = info.sh_offset; at < info.sh_offset + info.sh_size;) {
      const auto attribute = read<std::uint8_t>(cubin, at + 1);
      if (attribute == stack_size || attribute == register_count) {
        const auto symbol = read<Elf64_Sym>(
            cubin, symbols.sh_offset + read<std::uint32_t>(cubin, at + 4) * sizeof(Elf64_Sym));
        Resources& own = resources[cubin + section(symbols.sh_link).sh_offset + symbol.st_name];
        (attribute == stack_size ? own.stack_bytes : own.registers) =
            read<std::uint32_t>(cubin, at + 8);
        own.machine_instructions = symbol.st_size / instruction_bytes;
      }
      at += 4 + (cubin[at] == with_payload ? read<std::uint16_t>(cubin, at + 2) : 0U);
    }
  }
  return resources;
}

/// Of several architectures' machine code, the device takes the latest that is not after its own.
bool is_nearer(int architecture, int nearest) {
  const int own = settings().capability;
  return nearest == 0 || (architecture <= own && (nearest > own || architecture > nearest));
}

}  // namespace

Fatbin unpack(const void* wrapper) {
  constexpr std::uint32_t magic = 0xba55ed50;
  constexpr std::uint16_t ptx_kind = 1;
  constexpr std::uint16_t cubin_kind = 2;

  const auto* bytes = read<const char*>(static_cast<const char*>(wrapper), 8);
  if (read<std::uint32_t>(bytes, 0) != magic) {
    fault("the device code is in an unknown container");
  }
  Fatbin fatbin;
  int nearest = 0;
  std::size_t at = read<std::uint16_t>(bytes, 6);
  for (const std::size_t end = at + read<std::uint64_t>(bytes, 8); at < end;) {
    const auto header = read<EntryHeader>(bytes, at);
    const std::string payload = payload_of(header, bytes + at + header.header_bytes);
    const auto architecture = static_cast<int>(header.architecture);
    if (header.kind == ptx_kind) {
      fatbin.ptx = payload.substr(0, payload.find('\0'));
      fatbin.architecture = architecture;
    } else if (header.kind == cubin_kind && is_nearer(architecture, nearest)) {
      nearest = architecture;
      fatbin.resources = read_resources(payload.data());
    }
    at += header.header_bytes + header.payload_bytes;
  }
  if (fatbin.ptx.empty()) {
    fault("the device code has no PTX: compile with -arch=sm_NN");
  }
  return fatbin;
}

}  // namespace emulator
