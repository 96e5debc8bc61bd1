"""What a cell's update takes on an NVIDIA GPU, as the emulator counts it, and the rate that an A100
could not exceed with that. These are bounds, not measurements.
"""

import csv
import json
import subprocess
import tempfile
from pathlib import Path

from command import ROOT, THALWEG, emulated, set_options, table

# NVIDIA's data sheet for the A100 with 40 GB. Its 9.7 TFLOP/s count a fused operation as two.
BYTES_PER_SECOND = 1555e9
OPERATIONS_PER_SECOND = 9.7e12 / 2
GRIDS = {
    "Triangles": ["mesh.rectangle.cells=[48, 48]"],
    "Raster": ["mesh.rectangle.cells=[128, 128]", "mesh.rectangle.shape=raster"],
}
COUNTS = {
    "bytes": ["read_footprint", "write_footprint"],
    "operations": ["thread_fp64"],
    "divisions": ["thread_fp64_division", "thread_fp64_root"],
}
SECTOR_BYTES = 32


def totals(settings: list[str], steps: int) -> dict[str, float]:
    with tempfile.TemporaryDirectory() as name:
        folder = Path(name)
        settings = [*settings, f"time={{step: 0.1, end: {steps / 10}}}", "output.report=false"]
        command = [str(THALWEG), "run", "perf/basin.yaml", "--device", "cuda", "--quiet"]
        command += ["--out", str(folder / "out"), *set_options(settings)]
        subprocess.run(command, cwd=ROOT, env=emulated(f"counts={folder / 'counts'}"), check=True)
        with (folder / "counts").open() as file:
            kernels = list(csv.DictReader(file, delimiter="\t"))
        updates = json.loads((folder / "out/summary.json").read_text())["cell_updates"]
    return {"updates": updates} | {
        count: sum(int(kernel[column] or 0) for kernel in kernels for column in columns)
        for count, columns in COUNTS.items()
    }


def main() -> None:
    rows = []
    for grid, settings in GRIDS.items():
        for order in (2, 1):
            # The difference of two runs leaves out the start and the output.
            short, long = (totals([*settings, f"scheme.order={order}"], steps) for steps in (2, 6))
            updates = long["updates"] - short["updates"]
            moved, operations, divisions = ((long[key] - short[key]) / updates for key in COUNTS)
            moved *= SECTOR_BYTES
            bound = min(BYTES_PER_SECOND / moved, OPERATIONS_PER_SECOND / (operations + divisions))
            figures = [f"{moved:.0f}", f"{operations:.0f}", f"{divisions:.1f}"]
            rows.append([grid, str(order), *figures, f"{bound / 1e6:,.0f}"])
    header = ["Grid", "Order", "Bytes", "Operations", "Divisions and roots"]
    print(table([*header, "Bound for an A100, million updates per second"], rows))


if __name__ == "__main__":
    main()
