"""Times a run on two cores alone, beside its twin, and beside a busy process."""

import os
import subprocess
import sys
import tempfile
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path
from statistics import median

from command import run, table

ROUNDS = 3
CASES = {
    "The demo": ("cases/dam-breaks/three-mounds.yaml", ["mesh.rectangle.cells=[90, 36]"]),
    "Malpasset, first 150 s": ("cases/malpasset/malpasset.yaml", ["time.end=150"]),
    "Basin, 250,000 triangles": (
        "perf/basin.yaml",
        ["mesh.rectangle.cells=[250, 250]", "time.end=1.5"],
    ),
}


def seconds(name: str, threads: int) -> float:
    case, settings = CASES[name]
    with tempfile.TemporaryDirectory() as folder:
        summary = run(case, Path(folder), threads, [*settings, "output.report=false"])
    return float(summary["solve_seconds"])


def one_round(name: str) -> list[float]:
    alone, on_one_thread = seconds(name, 2), seconds(name, 1)
    with ThreadPoolExecutor(2) as pool:
        beside_twin = sum(pool.map(seconds, [name] * 2, [2] * 2)) / 2
    with subprocess.Popen([sys.executable, "-c", "while True: pass"]) as busy:
        try:
            beside_busy = seconds(name, 2)
        finally:
            busy.kill()
    return [on_one_thread / alone, beside_twin / alone, beside_busy / on_one_thread]


def main() -> None:
    os.sched_setaffinity(0, sorted(os.sched_getaffinity(0))[:2])
    rows = []
    for name in CASES:
        columns = zip(*(one_round(name) for _ in range(ROUNDS)), strict=True)
        rows.append([name, *(f"{median(column):.2f}" for column in columns)])
    header = ["Case", "Gain from 2 threads", "Beside its twin, over alone"]
    print(table([*header, "Beside a busy process, over 1 thread alone"], rows))


if __name__ == "__main__":
    main()
