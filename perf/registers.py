"""Prints the hot kernels' registers and spills, from what ptxas said in the last CUDA build."""

import re
import subprocess
from collections import defaultdict

from command import ROOT, table

REPORT = re.compile(
    r"Function properties for [^\n]*?(?:godunov|raster)::(\w+)"
    r"<(double|float)(?:, (\d)\b)?([^>\n]*)>.*?"
    r"(\d+) bytes spill stores.*?Used (\d+) registers",
    re.DOTALL,
)
HOT = {"Reconstruct", "FindSlopes", "FaceFluxes", "CorrectOverdrafts", "Update", "TileStep"}
FORMS = [("double", "3"), ("double", "4"), ("float", "3"), ("float", "4")]
VARIANTS = {
    ", true": " (default)",
    ", false": " (variants)",
    "Flux)0": " (HLLC)",
    "Flux)1": " (Roe)",
}


def main() -> None:
    logs = list(ROOT.glob("build/cuda-*/src/*-stamp/thalweg-cuda-build.log"))
    text = "".join(log.read_text() for log in logs)
    text = subprocess.run(["c++filt"], input=text, stdout=subprocess.PIPE, text=True).stdout
    registers: dict[str, dict[tuple[str, str], str]] = defaultdict(dict)
    spills: dict[str, int] = defaultdict(int)
    for kernel, real, sides, rest, spilled, used in REPORT.findall(text):
        if kernel not in HOT:
            continue
        name = f"`{kernel}`" + "".join(word for key, word in VARIANTS.items() if key in rest)
        spills[name] += int(spilled)
        for count in sides or ("4" if kernel == "TileStep" else "34"):
            registers[name][real, count] = used
    if not registers:
        raise SystemExit("The last build compiled no CUDA kernel: run `make clean all` first")
    rows = [
        [name, *(used.get(form, "") for form in FORMS), str(spills[name])]
        for name, used in sorted(registers.items())
    ]
    shapes = ["Double, triangles", "Double, quads", "Single, triangles", "Single, quads"]
    print(table(["Kernel", *shapes, "Spilled bytes"], rows))


if __name__ == "__main__":
    main()
