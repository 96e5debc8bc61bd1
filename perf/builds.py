"""Times two builds in turn on cases that use no optional feature.

A feature must cost such a case under 3%. Usage: builds.py OLD/bin/thalweg NEW/bin/thalweg
"""

import argparse
import re
import subprocess
import tempfile
from pathlib import Path
from statistics import median

from command import ROOT, run, run_words, table

BASIN = "perf/basin.yaml"
RASTER = "mesh.rectangle.shape=raster"
# The case, its settings, and its end when timed and when counted, s.
CASES = {
    "triangles": (BASIN, ["mesh.rectangle.cells=[250, 250]"], 1.5, 0.1),
    "raster": (BASIN, ["mesh.rectangle.cells=[700, 700]", RASTER], 2, 0.15),
    "malpasset": ("cases/malpasset/malpasset.yaml", [], 250, 30),
    "merewether": ("cases/floods/merewether.yaml", [], 100, 20),
}


def instructions(program: Path, case: str, folder: Path, settings: list[str]) -> float:
    """Executed while the solver advances. Unlike a time, it is the same in every run."""
    counts = folder / "counts"
    command = ["valgrind", "--quiet", "--tool=callgrind", f"--callgrind-out-file={counts}"]
    command += ["--toggle-collect=*Solver::advance_towards*"]
    command += run_words(case, folder / "out", 1, settings, program)
    subprocess.run(command, cwd=ROOT, check=True)
    return float(re.findall(r"^totals: (\d+)", counts.read_text(), re.MULTILINE)[0])


def main() -> int:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("old", type=Path)
    parser.add_argument("new", type=Path)
    parser.add_argument("--case", choices=CASES, nargs="*", default=list(CASES))
    parser.add_argument("--threads", type=int, default=2)
    parser.add_argument("--rounds", type=int, default=7)
    parser.add_argument("--count", action="store_true", help="count instructions, with valgrind")
    arguments = parser.parse_args()
    programs = [arguments.old.resolve(), arguments.new.resolve()]

    def ratio(name: str, folder: Path, order: list[int]) -> float:
        case, settings, timed_end, counted_end = CASES[name]
        end = counted_end if arguments.count else timed_end
        settings = [*settings, f"time.end={end}", "output={report: false, variables: [depth]}"]
        costs = {
            which: instructions(programs[which], case, folder, settings)
            if arguments.count
            else run(case, folder, arguments.threads, settings, programs[which])["solve_seconds"]
            for which in order
        }
        return float(costs[1] / costs[0])

    rows, worst = [], 0.0
    for name in arguments.case:
        with tempfile.TemporaryDirectory() as folder:
            rounds = range(1 if arguments.count else arguments.rounds)
            ratios = [ratio(name, Path(folder), [turn % 2, 1 - turn % 2]) for turn in rounds]
        worst = max(worst, median(ratios))
        rows.append([name, f"{median(ratios):.3f}", f"{min(ratios):.2f} to {max(ratios):.2f}"])
    print(table(["Case", "New over old", "Range"], rows))
    return 0 if worst < 1.03 else 1


if __name__ == "__main__":
    raise SystemExit(main())
