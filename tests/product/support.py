"""The built command, and the files of the benchmark data."""

import os
import subprocess
from pathlib import Path

ROOT = Path(__file__).resolve().parents[2]
THALWEG = ROOT / "build/bin/thalweg"
DATA = Path(os.environ.get("THALWEG_DATA", ROOT / "data")).resolve()


def call(*command, status=0, cwd=None, stdin="", **variables):
    """What the command printed. It runs as from a shell, and not as a part of `make`."""
    environment = {
        name: value for name, value in os.environ.items() if not name.startswith(("MAKE", "MFLAGS"))
    }
    environment |= {name: str(value) for name, value in variables.items()}
    result = subprocess.run(
        list(map(str, command)),
        cwd=cwd,
        env=environment,
        input=stdin,
        capture_output=True,
        text=True,
    )
    assert result.returncode == status, result.stdout[-3000:] + result.stderr[-3000:]
    return result


def run_case(folder, text, *options, status=0, launcher=()):
    """Returns the folder of the results."""
    (folder / "case.yaml").write_text(text)
    command = [*launcher, THALWEG, "run", "case.yaml", "--out", "out", "--device", "cpu", *options]
    call(*command, cwd=folder, status=status)
    return folder / "out"


def write_grid(file, rows, cell_size, west=0, south=0):
    """An ESRI grid, whose first row is the northernmost."""
    header = f"ncols {len(rows[0])}\nnrows {len(rows)}\nxllcorner {west}\nyllcorner {south}\n"
    values = "\n".join(" ".join(map(str, row)) for row in rows)
    file.write_text(f"{header}cellsize {cell_size}\nNODATA_value -9999\n{values}\n")
