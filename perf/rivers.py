"""Times `method: catella` per cell and step, from a short river to a million cells."""

import tempfile
from pathlib import Path

from command import run, table

UPDATES = 10_000_000


def main() -> None:
    rows = []
    with tempfile.TemporaryDirectory() as folder:
        for cells in (200, 1_000, 10_000, 100_000, 1_000_000):
            # Cells of a metre, and steps of about a quarter of a second.
            settings = [
                f"mesh.channel={{x: [0, {cells}], cells: {cells}, width: '10 + sin(x / 7)'}}",
                "friction={manning: 0.03}",
                "initial={depth: 1, discharge: 5}",
                "boundaries=[{at: upstream, type: discharge, value: 5}, {at: east, type: free}]",
                f"time.end={UPDATES / cells / 4}",
                "output={variables: [depth]}",
            ]
            row = [f"{cells:,}"]
            for threads in (1, 2):
                summary = run("cases/rivers/dam-breaks.yaml", Path(folder), threads, settings)
                row.append(f"{1e9 * summary['solve_seconds'] / summary['cell_updates']:.0f}")
            rows.append(row)
    print(table(["Cells", "1 thread, ns", "2 threads, ns"], rows))


if __name__ == "__main__":
    main()
