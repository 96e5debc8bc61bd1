"""Times Thalweg and ANUGA in turn on the same meshes, and plots their errors against their times.

Needs the packages in requirements.txt, and THALWEG_DATA for Malpasset. A round of all the cases
takes most of an hour, nearly all of it ANUGA's. Each case's figures are kept in --record, so that
the table and the plot can be built up a few cases at a time.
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

import matplotlib.pyplot as plt
import netCDF4
import numpy as np
from command import ROOT, run, table
from references import HighWaterMarks, basin_error, thacker_error


@dataclass
class Case:
    family: str
    file: str
    end: float
    manning: float
    divisions: int = 0
    alone: bool = False  # Thalweg's part only, for a further point on its curve.


def basin(divisions: int) -> Case:
    return Case("basin", "perf/basin.yaml", 5, 0.03, divisions)


def thacker(divisions: int, alone: bool = False) -> Case:
    return Case("thacker", "cases/oscillations/thacker.yaml", 6.72855, 0, divisions, alone)


CASES = {
    "basin-40k": basin(100),
    "basin-250k": basin(250),
    "basin-1m": basin(500),
    "malpasset": Case("malpasset", "cases/malpasset/malpasset.yaml", 4000, 0.033),
    "malpasset-400s": Case("malpasset start", "cases/malpasset/malpasset.yaml", 400, 0.033),
    "thacker-2.5k": thacker(25),
    "thacker-6.4k": thacker(40, alone=True),
    "thacker-10k": thacker(50),
    "thacker-40k": thacker(100),
}


def run_thalweg(case: Case, folder: Path, threads: int) -> Any:
    settings = [f"output={{every: {case.end / 2}}}", f"time.end={case.end}"]
    if case.divisions:
        settings.append(f"mesh.rectangle.cells=[{case.divisions}, {case.divisions}]")
    return run(case.file, folder, threads, settings)


def run_anuga(case: Case, folder: Path, threads: int, options: list[str]) -> Any:
    command = [sys.executable, str(ROOT / "perf/anuga_run.py"), str(folder / "results.nc")]
    command += [str(folder / "anuga.npz"), "--manning", str(case.manning), *options]
    environment = os.environ | {"OMP_NUM_THREADS": str(threads)}
    subprocess.run(command, env=environment, stdout=subprocess.DEVNULL, check=True)
    return dict(np.load(folder / "anuga.npz"))


def faster_setting(case: Case, folder: Path, threads: int) -> list[str]:
    """By a short trial of each, with the water where it is halfway through."""
    trial = ["--frame", "1", "--end", str(case.end / (25 if case.divisions else 200))]
    settings: list[list[str]] = [[], ["--active-set"]]
    return min(settings, key=lambda one: run_anuga(case, folder, threads, trial + one)["seconds"])


def compare(case: Case, folder: Path, threads: int, rounds: int) -> Any:
    """Each of ANUGA's runs lies between two of Thalweg's, and is set against their mean."""
    ours = [run_thalweg(case, folder, threads)]
    with netCDF4.Dataset(folder / "results.nc") as file:
        file.set_auto_mask(False)
        data = {name: variable[:] for name, variable in file.variables.items()}
    marks = HighWaterMarks(data) if case.family == "malpasset" else None

    def errors(depth: Any, levels: Any) -> list[float]:
        if marks:
            return marks.errors(levels)
        if case.family == "malpasset start":
            return []  # The flood has reached few of its marks.
        return [(basin_error if case.family == "basin" else thacker_error)(data, depth)]

    setting = [] if case.alone else faster_setting(case, folder, threads)
    watched: Any = marks.cells if marks else []
    options = [*setting, "--end", str(case.end), "--watch", *map(str, watched)]
    peers = []
    for _ in range(rounds):
        peers += [] if case.alone else [run_anuga(case, folder, threads, options)]
        ours.append(run_thalweg(case, folder, threads))
    seconds = [summary["solve_seconds"] for summary in ours]
    result = {
        "cells": ours[0]["cells"],
        "rounds": rounds,
        "Thalweg": {
            "seconds": median(seconds),
            "errors": errors(data["depth"][-1], data["max_level"][watched]),
        },
    }
    if peers:
        result["ANUGA"] = {
            "seconds": median(float(peer["seconds"]) for peer in peers),
            "errors": errors(peers[0]["depth"], peers[0]["levels"]),
            "active_set": bool(setting),
            "ratio": median(
                2 * float(peer["seconds"]) / (before + after)
                for peer, before, after in zip(peers, seconds, seconds[1:], strict=False)
            ),
        }
    return result


def row(name: str, result: Any) -> list[str]:
    ours, peer = result["Thalweg"], result.get("ANUGA")
    return [
        name,
        str(result["rounds"]),
        f"{ours['seconds']:.3g}",
        f"{peer['seconds']:.4g}" + (", active set" if peer["active_set"] else "") if peer else "",
        f"{peer['ratio']:.1f}" if peer else "",
        *(", ".join(f"{e:.3g}" for e in one["errors"]) if one else "" for one in (ours, peer)),
    ]


def plot(results: Any, file: Path) -> None:
    labels = {
        "basin": "Basin: mean error of depth, m",
        "thacker": "Thacker: relative error of depth",
        "malpasset": "Malpasset: error at police points, m",
    }
    families = [one for one in labels if any(CASES[name].family == one for name in results)]
    figure, (panels,) = plt.subplots(
        1, len(families), figsize=(3.3 * len(families), 3.2), layout="constrained", squeeze=False
    )
    for panel, family in zip(panels, families, strict=True):
        for solver, marker in (("Thalweg", "o-"), ("ANUGA", "s-")):
            points = [
                (result[solver]["seconds"], result[solver]["errors"][0])
                for name, result in results.items()
                if CASES[name].family == family and solver in result
            ]
            panel.plot([x for x, _ in points], [y for _, y in points], marker, label=solver)
        panel.set(xscale="log", xlabel="wall time, s")
        panel.set(**({"ylim": (0, 4.5)} if family == "malpasset" else {"yscale": "log"}))
        panel.set_title(labels[family], fontsize=10)
        panel.grid(alpha=0.3)
    panels[0].legend()
    figure.savefig(file, dpi=90)


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--case", choices=CASES, nargs="*", default=list(CASES))
    parser.add_argument("--threads", type=int, default=2)
    parser.add_argument("--rounds", type=int, default=3)
    parser.add_argument("--record", type=Path, default=ROOT / "results/compare.json")
    parser.add_argument("--plot", type=Path, default=ROOT / "docs/error-against-time.png")
    arguments = parser.parse_args()
    results = json.loads(arguments.record.read_text()) if arguments.record.exists() else {}
    arguments.record.parent.mkdir(parents=True, exist_ok=True)
    for name in arguments.case:
        with tempfile.TemporaryDirectory() as folder:
            results[name] = compare(CASES[name], Path(folder), arguments.threads, arguments.rounds)
        arguments.record.write_text(json.dumps(results, indent=2))
    results = {name: results[name] for name in CASES if name in results}
    header = ["Case", "Rounds", "Thalweg, s", "ANUGA, s", "ANUGA over Thalweg"]
    header += ["Thalweg's error", "ANUGA's error"]
    print(table(header, [row(name, result) for name, result in results.items()]))
    plot(results, arguments.plot)


if __name__ == "__main__":
    main()
