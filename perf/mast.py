"""Times MAST's parts per cell and step, as in Table 3 of its paper, and whole runs of it."""

import csv
import math
import tempfile
from pathlib import Path
from typing import Any

from command import run, table

CASE = "cases/mast/tank.yaml"
PARTS = ["potential", "march", "correction"]
STEPS = 20
ESTUARY = """
title: A tide in an estuary with a winding channel
mesh: {rectangle: {x: [0, 12000], y: [0, 3000], cells: [48, 12], shape: irregular}}
bed: "-3 - (8 - x / 2000) * exp(-((y - 1500 - 600 * sin(x / 1000)) / 500)^2)"
friction: {manning: 0.025}
initial: {level: 1}
boundaries: [{at: west, type: level, value: "cos(2 * pi * t / 44712)"}]
time: {end: 44712}
output:
  variables: [depth]
  gauge_every: 1863
  gauges: [{name: middle, x: 6030, y: 1340}, {name: head, x: 11900, y: 1180}]
"""


def tank(folder: Path, scale: float, threads: int) -> Any:
    """The tank with all of its cells in motion, at one Courant number on any mesh."""
    columns, rows = 18 * round(3 * scale), 10 * round(4 * scale)
    step = 0.01 * 54 / columns
    settings = [
        f"mesh.rectangle.cells=[{columns}, {rows}]",
        "initial={level: '0.4 + 0.2 * cos(x) * cos(y)', velocity_x: 0.5}",
        f"time={{end: {STEPS * step}, step: {step}}}",
        "output={variables: [depth]}",
    ]
    return run(CASE, folder, threads, settings)


def tide(folder: Path) -> str:
    """Time and error by both methods on two meshes, beside the Godunov method on a finer one."""
    case = folder / "estuary.yaml"
    case.write_text(ESTUARY)

    def levels(rows: int, scheme: str) -> tuple[Any, list[float]]:
        settings = [f"mesh.rectangle.cells=[{4 * rows}, {rows}]", f"scheme={{{scheme}}}"]
        summary = run(str(case), folder / "tide", 1, settings)
        with (folder / "tide/gauges.csv").open() as file:
            return summary, [float(row["level"]) for row in csv.DictReader(file)]

    _, reference = levels(24, "method: godunov")
    lines = []
    for rows in (6, 12):
        for scheme in ["method: godunov", *(f"method: mast, cfl: {cfl}" for cfl in (10, 30))]:
            summary, found = levels(rows, scheme)
            error = 1000 * math.dist(found, reference) / math.sqrt(len(found))
            seconds = summary["solve_seconds"]
            lines.append([f"{summary['cells']:,}", f"`{scheme}`", f"{seconds:.2f}", f"{error:.1f}"])
    return table(["Cells", "Scheme", "Time, s", "Error of level, rms, mm"], lines)


def main() -> None:
    rows = []
    with tempfile.TemporaryDirectory() as name:
        folder = Path(name)
        for scale in (0.7, 1.7, 5.4, 10.9):
            alone, both = tank(folder, scale, 1), tank(folder, scale, 2)
            mast = alone["mast"]
            costs = [1e9 * mast[f"{part}_seconds"] / alone["cell_updates"] for part in PARTS]
            gain = alone["solve_seconds"] / both["solve_seconds"]
            rows.append(
                [f"{alone['cells']:,}", *(f"{cost:.0f}" for cost in [*costs, sum(costs)])]
                + [f"{mast['wavefronts']:.0f}", f"{mast['wavefront_width']:.0f}", f"{gain:.2f}"]
            )
        header = ["Cells", *(f"{part.capitalize()}, ns" for part in [*PARTS, "all"])]
        print(table([*header, "Wavefronts", "Mean width", "Gain from 2 threads"], rows))

        rows = []
        for title, case, other in [
            ("Tank, 10 s", CASE, "godunov"),
            ("Muncie, 64 h", "cases/rivers/muncie.yaml", "catella"),
        ]:
            end = "time.step=null" if case == CASE else "title=Muncie"
            explicit = run(case, folder, 2, [f"scheme={{method: {other}}}", end])
            for courant in (3, 10, 30):
                summary = run(case, folder, 2, [f"scheme={{method: mast, cfl: {courant}}}", end])
                ratios = [summary[key] / explicit[key] for key in ("steps", "solve_seconds")]
                rows.append([title, other, str(courant), *(f"{ratio:.2f}" for ratio in ratios)])
        print(table(["Case", "Beside", "Courant number", "Ratio of steps", "Ratio of time"], rows))
        print(tide(folder))


if __name__ == "__main__":
    main()
