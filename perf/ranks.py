"""Ranks against threads in time, ranks against one process in memory, and the size of the halo."""

import json
import os
import subprocess
import sys
import tempfile
from pathlib import Path
from statistics import median
from typing import Any

from command import ROOT, THALWEG, run, set_options, table

ROUNDS = 5
BASIN = "perf/basin.yaml"
RASTER = ["mesh.rectangle.shape=raster", "mesh.rectangle.cells=[1000, 1000]"]
LARGE = [*RASTER, "mesh.rectangle.cells=[5000, 4000]", "time.end=0.05"]
# Each rank runs inside this, which leaves its peak memory in a file.
MEASURED = """
import os, subprocess, sys
_, status, usage = os.wait4(subprocess.Popen(sys.argv[2:], close_fds=False).pid, 0)
open(f"{sys.argv[1]}/{os.getpid()}.peak", "w").write(str(1024 * usage.ru_maxrss))
sys.exit(status != 0)
"""


def run_on_ranks(ranks: int, folder: Path, settings: list[str]) -> Any:
    """The summary of a run with one thread to a rank, and the peak memory of the largest."""
    command = ["mpirun", "-n", str(ranks), sys.executable, "-c", MEASURED, str(folder)]
    command += [str(THALWEG), "run", BASIN, "--out", str(folder), "--overwrite", "--quiet"]
    command += ["--device", "cpu", "--threads", "1", *set_options(settings)]
    environment = os.environ | {"OMPI_MCA_rmaps_base_oversubscribe": "1"}
    subprocess.run(command, cwd=ROOT, env=environment, check=True)
    peaks = list(folder.glob("*.peak"))
    peak = max(int(file.read_text()) for file in peaks)
    for file in peaks:
        file.unlink()
    return json.loads((folder / "summary.json").read_text()) | {"bytes": peak}


def main() -> None:
    rows = []
    with tempfile.TemporaryDirectory() as name:
        folder = Path(name)
        for grid, settings in (("triangles", []), ("raster", RASTER)):
            ratios = [
                run_on_ranks(2, folder, settings)["solve_seconds"]
                / run(BASIN, folder, 2, settings)["solve_seconds"]
                for _ in range(ROUNDS)
            ]
            spread = f"{median(ratios):.2f} ({min(ratios):.2f} to {max(ratios):.2f})"
            rows.append([f"Time of 2 ranks over 2 threads, {grid}", spread])
        shared, alone = (run_on_ranks(ranks, folder, LARGE)["bytes"] for ranks in (4, 1))
        share = f"{shared / alone:.2f} ({shared / 1e6:.0f} MB of {alone / 1e6:.0f} MB)"
        rows.append(["Memory of the largest of 4 ranks over one process, 20 million cells", share])
        for grid, settings in (("triangles", []), ("raster", RASTER)):
            factors = []
            for ranks in (4, 16):
                summary = run_on_ranks(ranks, folder, [*settings, "time.end=0.01"])
                factors.append(summary["godunov"]["halo_cells"] / (summary["cells"] / ranks) ** 0.5)
            label = f"Largest halo over the root of a rank's cells, {grid}, 4 and 16 ranks"
            rows.append([label, ", ".join(f"{factor:.1f}" for factor in factors)])
    print(table(["Measure", "Value"], rows))


if __name__ == "__main__":
    main()
