"""Prints the hot kernels' registers and stacks, which the emulator reads from the CUDA module."""

import csv
import re
import subprocess
import tempfile
from collections import defaultdict

from command import THALWEG, emulated, table

KERNEL = re.compile(r"(\w+)<(double|float)(?:, (\d)\b)?([^<>]*)>")
HOT = {"Reconstruct", "FindSlopes", "FaceFluxes", "CorrectOverdrafts", "Update", "TileStep"}
FORMS = [("double", "3"), ("double", "4"), ("float", "3"), ("float", "4")]
VARIANTS = {
    "SlopeSource)0": " (first order)",
    "SlopeSource)1": " (default)",
    "SlopeSource)2": " (variants)",
    "Flux)0": " (HLLC)",
    "Flux)1": " (Roe)",
}


def main() -> None:
    with tempfile.NamedTemporaryFile("r") as counts:
        environment = emulated(f"decode-all,counts={counts.name}")
        subprocess.run([THALWEG, "info"], env=environment, stdout=subprocess.DEVNULL, check=True)
        kernels = list(csv.DictReader(counts, delimiter="\t"))
    registers: dict[str, dict[tuple[str, str], str]] = defaultdict(dict)
    stacks: dict[str, int] = defaultdict(int)
    for row in kernels:
        found = KERNEL.search(row["name"])
        if not found or found[1] not in HOT:
            continue
        kernel, real, sides, rest = found.groups()
        name = f"`{kernel}`" + "".join(word for key, word in VARIANTS.items() if key in rest)
        stacks[name] = max(stacks[name], int(row["stack_bytes"]))
        for count in sides or ("4" if kernel == "TileStep" else "34"):
            registers[name][real, count] = row["registers"]
    rows = [
        [name, *(used.get(form, "") for form in FORMS), str(stacks[name])]
        for name, used in sorted(registers.items())
    ]
    shapes = ["Double, triangles", "Double, quads", "Single, triangles", "Single, quads"]
    print(table(["Kernel", *shapes, "Stack, bytes"], rows))


if __name__ == "__main__":
    main()
