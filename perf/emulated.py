"""The CUDA module under the emulator against the CPU, on cases too large for the tests."""

import json
import subprocess
import sys
import tempfile
from pathlib import Path

import netCDF4
import numpy as np
from command import ROOT, THALWEG, emulated, set_options, table

LARGE_RASTER = """
mesh: {rectangle: {x: [0, 2100], y: [0, 2100], cells: [2100, 2100], shape: raster}}
initial: {depth: "2 + sin(x / 7) * cos(y / 5)"}
time: {end: 0.02}
"""


def compare(name: str, case: Path, settings: list[str], folder: Path) -> list[str]:
    settings = [*settings, "output.report=false", "output.checkpoint_every=never"]
    depths = []
    for device in ["cpu", "cuda"]:
        out = folder / device
        command = [str(THALWEG), "run", str(case), "--device", device, "--out", str(out)]
        command += ["--overwrite", "--quiet", "--data", sys.argv[1], *set_options(settings)]
        subprocess.run(command, env=emulated(), check=True)
        with netCDF4.Dataset(out / "results.nc") as results:
            depths.append(np.ma.filled(results["depth"][-1], 0))
    summary = json.loads((folder / "cuda/summary.json").read_text())
    difference = np.abs(depths[0] - depths[1]).max()
    volume_error = summary["volume"]["relative_error"]
    counts = [f"{summary[key]:,}" for key in ["cells", "steps"]]
    return [name, *counts, f"{difference:.1e}", f"{volume_error:.1e}"]


def main() -> None:
    if len(sys.argv) != 2:
        raise SystemExit("Usage: emulated.py DATA_FOLDER, after `make test-cuda`")
    with tempfile.TemporaryDirectory() as name:
        folder = Path(name)
        (folder / "raster.yaml").write_text(LARGE_RASTER)
        cases = [
            ("Malpasset, first 60 s", ROOT / "cases/malpasset/malpasset.yaml", ["time.end=60"]),
            ("Merewether, first 30 s", ROOT / "cases/floods/merewether.yaml", ["time.end=30"]),
            ("A raster of more tiles than a launch has blocks", folder / "raster.yaml", []),
        ]
        rows = [compare(*case, folder) for case in cases]
    print(
        table(["Case", "Cells", "Steps", "Greatest difference in depth, m", "Volume error"], rows)
    )


if __name__ == "__main__":
    main()
