"""Times pairs of Thalweg's own runs in turn, and gives the median ratio of each pair."""

import tempfile
import time
from collections.abc import Callable
from pathlib import Path
from statistics import median
from typing import Any

import netCDF4
import numpy as np
from command import run, table

ROUNDS = 3
BASIN = "perf/basin.yaml"
SHORT = ["time.end=1"]
RASTER = ["mesh.rectangle.shape=raster", "mesh.rectangle.cells=[1000, 1000]", "time.end=2"]
# A bowl in one corner, on ground that rises from it. The water sloshes within a tenth of the area.
CORNER = [*RASTER, "bed=(x^2 + y^2) / 12732.4", "initial={level: '10 + (y - x) / 1000'}"]
FLOODED = [*CORNER, "initial={level: '170 + (y - x) / 1000'}", "time.end=0.5"]
MALPASSET = "cases/malpasset/malpasset.yaml"
THACKER = "cases/oscillations/thacker.yaml"


def write_gmsh(results: Path, file: Path) -> None:
    """The mesh of a results file, as text in Gmsh's format 2.2."""
    with netCDF4.Dataset(results) as data, file.open("w") as out:
        x, y, cells = data["node_x"][:], data["node_y"][:], data["cell_nodes"][:]
        out.write(f"$MeshFormat\n2.2 0 8\n$EndMeshFormat\n$Nodes\n{len(x)}\n")
        np.savetxt(out, np.column_stack([np.arange(len(x)) + 1, x, y]), fmt="%d %.15e %.15e 0")
        out.write(f"$EndNodes\n$Elements\n{len(cells)}\n")
        numbered = np.column_stack([np.arange(len(cells)), cells]) + 1
        np.savetxt(out, numbered, fmt="%d 2 2 0 1 %d %d %d")
        out.write("$EndElements\n")


def main() -> None:
    with tempfile.TemporaryDirectory() as name:
        folder = Path(name)

        def timed(case: str, settings: list[str]) -> Any:
            start = time.perf_counter()
            summary = run(case, folder / "out", 2, settings)
            return summary | {"process_seconds": time.perf_counter() - start}

        def rate(settings: list[str]) -> float:
            summary = timed(BASIN, settings)
            return float(summary["cell_updates"] / summary["solve_seconds"])

        def gain_of_first_order(settings: list[str]) -> float:
            return rate([*settings, "scheme.order=1"]) / rate(settings)

        def step(settings: list[str]) -> float:
            summary = timed(BASIN, settings)
            return float(summary["solve_seconds"] / summary["steps"])

        def set_up_in_steps() -> float:
            summary = timed(BASIN, [f"mesh={{file: {folder / 'basin.msh'}}}", *SHORT])
            return float(
                (summary["process_seconds"] / summary["solve_seconds"] - 1) * summary["steps"]
            )

        def gain_of_local_steps(case: str, settings: list[str]) -> float:
            without, with_them = (
                timed(case, [*settings, f"scheme.local_steps={local}"])["solve_seconds"]
                for local in ("false", "true")
            )
            return float(without / with_them)

        sizes = [timed(BASIN, settings) for settings in (RASTER, SHORT)]
        write_gmsh(folder / "out/results.nc", folder / "basin.msh")
        ratios: dict[str, Callable[[], float]] = {
            "Updates per second, raster over triangles": lambda: rate(RASTER) / rate(SHORT),
            "First order's rate over second order's, triangles": lambda: gain_of_first_order(SHORT),
            "The same on a raster": lambda: gain_of_first_order(RASTER),
            "A raster's step, a tenth wet over all wet": lambda: step(CORNER) / step(FLOODED),
            "Reading, set-up, output and report of a Gmsh mesh, over its step": set_up_in_steps,
            "Gain from local steps, Malpasset's first 400 s": lambda: gain_of_local_steps(
                MALPASSET, ["time.end=400"]
            ),
            "Gain from local steps, Thacker on a uniform mesh": lambda: gain_of_local_steps(
                THACKER, ["time.end=1"]
            ),
        }
        rows = []
        for label, ratio in ratios.items():
            values = [ratio() for _ in range(ROUNDS)]
            rows.append([label, f"{median(values):.3g}", f"{min(values):.3g} to {max(values):.3g}"])
    for grid, summary in zip(("raster", "triangles"), sizes, strict=True):
        rows.append(
            [f"Peak bytes per cell, {grid}", f"{summary['bytes'] / summary['cells']:.0f}", ""]
        )
    print(table(["Measure", "Median", "Range"], rows))


if __name__ == "__main__":
    main()
