"""Draws the values behind the checks of a case, from its report."""

import textwrap
from pathlib import Path
from typing import Any

from matplotlib import pyplot

QUANTITIES = {
    "velocity_x": "velocity along x",
    "velocity_y": "velocity along y",
    "discharge_x": "discharge along x",
    "discharge_y": "discharge along y",
    "max_level": "highest level",
    "max_depth": "greatest depth",
    "max_speed": "greatest speed",
}
UNITS = {"m s-1": "m/s", "m2 s-1": "m²/s", "m3 s-1": "m³/s", "m2": "m²", "1": "no unit"}
POSITIONS = {"x": "x (m)", "chainage": "Chainage (m)", "time": "Time (s)", "gauge": "Gauge"}
REFERENCES = {"exact": "Exact", "measured": "Record", "run": "Reference run"}


def worth_plotting(checks: list[Any]) -> list[Any]:
    """Those with values that vary, each run and field once."""
    chosen: dict[str, Any] = {}
    for check in checks:
        if len(set(check["reference"])) > 1 and "precision" not in check["name"]:
            chosen.setdefault(repr((check["labels"], check["set"], check["reference"][-9:])), check)
    return list(chosen.values())


def quantity_of(check: Any) -> str:
    name: str = check["labels"]["quantity"]
    return QUANTITIES.get(name, name.replace("_", " ")).capitalize()


def title_of(check: Any) -> str:
    """What is drawn, and below it how its run differs from the case."""
    labels = check["labels"]
    if labels["position"] == "gauge":
        where = f"at the gauges ({labels['place'].replace('-', ' ')})"
    elif labels["position"] == "time":
        where = f"at gauge {labels['place']}"
    else:
        where = f"after {check['end_time']:g} s"
    changes = textwrap.wrap(", ".join(check["set"]), 56, max_lines=3, placeholder=" …")
    return "\n".join([f"{quantity_of(check)} {where}", *changes])


def draw(axes: Any, check: Any) -> None:
    labels = check["labels"]
    positions = check["positions"]
    size = 9 if len(positions) < 50 else 4.5
    axes.plot(positions, check["computed"], ".", markersize=size, label="Thalweg")
    reference = REFERENCES[labels["reference"]]
    axes.plot(positions, check["reference"], "k.", markersize=size / 3, label=reference)
    axes.set_title(title_of(check), fontsize=9)
    axes.set_xlabel(POSITIONS[labels["position"]], fontsize=9)
    units = UNITS.get(labels["units"], labels["units"])
    axes.set_ylabel(f"{quantity_of(check)} ({units})", fontsize=9)
    if labels["gauges"]:
        axes.set_xticks(positions, labels["gauges"], rotation=90 if len(positions) > 9 else 0)
    # A field that is constant but for round-off should look constant.
    low, high = axes.get_ylim()
    middle = (low + high) / 2
    if high - low < 1e-3 * abs(middle):
        axes.set_ylim(middle - 0.01 * abs(middle), middle + 0.01 * abs(middle))
    else:
        axes.set_ylim(low, high + 0.25 * (high - low))  # Room for the legend.
    axes.ticklabel_format(axis="y", useOffset=False)
    axes.tick_params(labelsize=8)
    axes.legend(fontsize=8, markerscale=9 / size, loc="upper center", ncols=2)


def plot(title: str, checks: list[Any], picture: Path) -> None:
    rows = -(-len(checks) // 3)
    columns = -(-len(checks) // rows)
    figure, grid = pyplot.subplots(
        rows, columns, figsize=(4.4 * columns, 3 * rows + 0.3), squeeze=False, layout="constrained"
    )
    for axes in grid.flat[len(checks) :]:
        axes.remove()
    for axes, check in zip(grid.flat, checks, strict=False):
        draw(axes, check)
    figure.suptitle(textwrap.fill(title, 45 * columns), fontsize=11)
    figure.savefig(picture, dpi=80)
    pyplot.close(figure)
