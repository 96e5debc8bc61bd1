"""Times MAST's three parts per cell and step, as in Table 3 of its paper, and beside Godunov's."""

import tempfile
from pathlib import Path
from typing import Any

from command import run, table

CASE = "cases/mast/tank.yaml"
PARTS = ["potential", "march", "correction"]
STEPS = 20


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


if __name__ == "__main__":
    main()
