"""Checks that each GPU module holds device code for every kernel in the sources."""

import re
import subprocess
import sys
import tempfile
from pathlib import Path

SECTIONS = {"cuda": ".nv_fatbin", "hip": ".hip_fatbin"}
KERNEL = re.compile(r'struct (\w+) \{\s+static constexpr const char\* label = "thalweg::')
WITHOUT_KOKKOS_KERNELS = {"MultiplyRows"}


def device_code(backend: str) -> bytes:
    module = f"build/lib/thalweg/thalweg-{backend}.so"
    with tempfile.NamedTemporaryFile() as section:
        only = f"--only-section={SECTIONS[backend]}"
        subprocess.run(["objcopy", "-O", "binary", only, module, section.name], check=True)
        return Path(section.name).read_bytes()


def main() -> int:
    headers = Path("kernels").rglob("*.hpp")
    kernels = {name for header in headers for name in KERNEL.findall(header.read_text())}
    kernels -= WITHOUT_KOKKOS_KERNELS
    complete = bool(kernels)
    for backend in SECTIONS:
        code = device_code(backend)
        # A mangled name gives each identifier after its length.
        missing = sorted(name for name in kernels if f"{len(name)}{name}".encode() not in code)
        print(f"{backend}: device code for {len(kernels) - len(missing)} of {len(kernels)} kernels")
        if missing:
            print("  missing:", *missing)
            complete = False
    return 0 if complete else 1


if __name__ == "__main__":
    sys.exit(main())
