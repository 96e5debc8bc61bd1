"""Times the basin case as a million triangles and as a million raster cells, in turn."""

import tempfile
from pathlib import Path
from statistics import median

from command import run, table

GRIDS = {
    "Triangles": [],
    "Raster": ["mesh.rectangle.shape=raster", "mesh.rectangle.cells=[1000, 1000]"],
}
ROUNDS = 3


def main() -> None:
    rates: dict[str, list[float]] = {name: [] for name in GRIDS}
    sizes = {}
    with tempfile.TemporaryDirectory() as folder:
        for _ in range(ROUNDS):
            for name, settings in GRIDS.items():
                summary = run("perf/basin.yaml", Path(folder), 2, settings)
                rates[name].append(summary["cell_updates"] / summary["solve_seconds"])
                sizes[name] = summary["bytes"] / summary["cells"]
    rows = []
    for name, rate in rates.items():
        ratio = median(a / b for a, b in zip(rate, rates["Triangles"], strict=True))
        rows.append([name, f"{median(rate) / 1e6:.0f}", f"{ratio:.2f}", f"{sizes[name]:.0f}"])
    print(table(["Grid", "Million cell updates per second", "Ratio", "Peak bytes per cell"], rows))


if __name__ == "__main__":
    main()
