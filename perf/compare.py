"""Times Thalweg and ANUGA in turn on the same meshes, and Thalweg in single precision.

Needs the packages in requirements.txt, and THALWEG_DATA for Malpasset.
"""

import argparse
import json
import os
import subprocess
import sys
import tempfile
from dataclasses import dataclass
from pathlib import Path
from statistics import median
from typing import Any

import netCDF4
from command import ROOT, run, table


@dataclass
class Case:
    file: str
    end: float
    manning: float


CASES = {
    "basin": Case("perf/basin.yaml", 5, 0.03),
    "malpasset": Case("cases/malpasset/malpasset.yaml", 400, 0.033),
}


def run_thalweg(case: Case, folder: Path, threads: int, precision: str) -> Any:
    settings = [f"time.end={case.end}", "output={}", f"scheme.precision={precision}"]
    return run(case.file, folder, threads, settings)


def run_anuga(case: Case, folder: Path, threads: int, active_set: bool, end: float) -> Any:
    command = [sys.executable, str(ROOT / "perf/anuga_run.py"), str(folder / "results.nc")]
    command += ["--end", str(end), "--manning", str(case.manning)]
    command += ["--active-set"] if active_set else []
    environment = os.environ | {"OMP_NUM_THREADS": str(threads)}
    return json.loads(subprocess.check_output(command, env=environment).splitlines()[-1])


def compare(case: Case, folder: Path, threads: int, rounds: int) -> list[str]:
    run_thalweg(case, folder, threads, "double")
    trial = {mode: run_anuga(case, folder, threads, mode, case.end / 10) for mode in (False, True)}
    active_set = trial[True]["seconds"] < trial[False]["seconds"]

    single, double, anuga = [], [], []
    for _ in range(rounds):
        single.append(run_thalweg(case, folder, threads, "single")["solve_seconds"])
        summary = run_thalweg(case, folder, threads, "double")
        double.append(summary["solve_seconds"])
        peer = run_anuga(case, folder, threads, active_set, case.end)
        anuga.append(peer["seconds"])

    # Both must have solved the same problem.
    with netCDF4.Dataset(folder / "results.nc") as data:
        moment = float((data["depth"][-1] ** 2 * data["cell_area"][:]).sum())
    return [
        f"{median(double):.2f} s, {summary['steps']} steps",
        f"{median(anuga):.1f} s, {peer['steps']} steps" + (", active set" if active_set else ""),
        f"{median(a / b for a, b in zip(anuga, double, strict=True)):.1f}",
        f"{median(a / b for a, b in zip(double, single, strict=True)):.2f}",
        f"{summary['bytes'] / 1e6:.0f} MB",
        f"{abs(moment / peer['moment'] - 1):.2%}",
    ]


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--case", choices=CASES, action="append")
    parser.add_argument("--threads", type=int, default=2)
    parser.add_argument("--rounds", type=int, default=3)
    arguments = parser.parse_args()
    with tempfile.TemporaryDirectory() as folder:
        rows = [
            [name, *compare(CASES[name], Path(folder), arguments.threads, arguments.rounds)]
            for name in arguments.case or CASES
        ]
    header = ["Case", "Thalweg", "ANUGA", "ANUGA over Thalweg", "Double over single"]
    print(table([*header, "Thalweg's peak memory", "Difference in the integral of h²"], rows))


if __name__ == "__main__":
    main()
