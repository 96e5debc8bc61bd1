"""Runs every case and writes docs/validation.md with its plots. Needs THALWEG_DATA."""

from pathlib import Path
from typing import Any

from command import ROOT, table, verify
from matplotlib import pyplot
from sweep import greatest_errors

INTRODUCTION = """# Validation

`python perf/validation.py` writes this page from `thalweg verify cases`, with the default scheme
unless a check names another. `make test` runs the same checks, but for MAST's on Malpasset and the
L-shaped channel, which take minutes. A check without a limit is only reported. In the plots, blue
is Thalweg and black the exact solution, the measurement or the run that it is compared with; the
horizontal axis is x in metres, the time in seconds, or a gauge's row in its table.
"""

SWEEP = """## Turning the grid

`python perf/sweep.py` turns five flows through nine angles from 0 to 90 degrees on a fixed grid of
5 m. Each runs in a channel that is cut out of the grid, so its walls and ends are staircases. The
table gives the greatest error, and its angle.

- Uniform flow: the worst depth along the middle, against Manning's 1 m.
- River with banks: the depth halfway down, against Manning's 2 m.
- Weir: the discharge for its head over an embankment 2 m high, against critical flow.
- Dam break: the mean error of depth in Ritter's solution, over the reservoir's 4 m.

{}
A staircase of walls drags on the flow, which is most of the error of the uniform flow. Where walls
matter, use a mesh that follows them.
"""


def source_of(file: str) -> str:
    """The comment that opens a case."""
    comment = []
    for line in (ROOT / file).read_text().splitlines():
        if not line.startswith("#"):
            break
        comment.append(line[2:])
    return "\n".join(comment)


def row_of(check: Any) -> list[str]:
    def shown(sign: str, number: float | None) -> str:
        return "" if number is None else f"{sign}{number:.4g}"

    limit = f"{shown('≥ ', check['above'])} {shown('≤ ', check['below'])}".strip()
    verdict = "" if check["met"] else " **not met**"
    return [
        check["name"],
        shown("", check["value"]) + verdict,
        limit,
        shown("", check["published"]),
    ]


def worth_plotting(checks: list[Any]) -> list[Any]:
    """Those with values that vary, each run and field once."""
    chosen: list[Any] = []
    for check in checks:
        seen = any(check["computed"][-9:] == other["computed"][-9:] for other in chosen)
        varies = len(set(check["reference"])) > 1 and "precision" not in check["name"]
        if varies and not seen:
            chosen.append(check)
    return chosen


def plot(checks: list[Any], picture: Path) -> None:
    columns = min(len(checks), 4)
    rows = -(-len(checks) // columns)
    figure, grid = pyplot.subplots(
        rows, columns, figsize=(3.6 * columns, 2.5 * rows), squeeze=False
    )
    for axes in grid.flat[len(checks) :]:
        axes.remove()
    for axes, check in zip(grid.flat, checks, strict=False):
        size = 8 if len(check["positions"]) < 50 else 2.5
        axes.plot(check["positions"], check["computed"], ".", markersize=size)
        axes.plot(check["positions"], check["reference"], "k.", markersize=size / 2.5)
        axes.set_title(check["name"], fontsize=8)
        axes.tick_params(labelsize=8)
    figure.tight_layout()
    figure.savefig(picture, dpi=80)
    pyplot.close(figure)


def main() -> None:
    pictures = ROOT / "docs/validation"
    pictures.mkdir(exist_ok=True)
    page = [INTRODUCTION, SWEEP.format(greatest_errors())]
    for report in verify("cases"):
        if report["skipped"]:
            raise SystemExit(report["skipped"])
        file = report["file"]
        page.append(f"## {report['title']}\n\n[{file}](../{file})\n\n{source_of(file)}\n")
        page.append(table(["Check", "Value", "Limit", "Published"], map(row_of, report["checks"])))
        if checks := worth_plotting(report["checks"]):
            name = f"{Path(file).parent.name}-{Path(file).stem}.png"
            plot(checks, pictures / name)
            page.append(f"![{report['title']}](validation/{name})\n")
    (ROOT / "docs/validation.md").write_text("\n".join(page))


if __name__ == "__main__":
    main()
