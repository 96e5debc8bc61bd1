"""Turns five flows through 0 to 90 degrees on a fixed grid, and prints their greatest errors.

Each runs in a channel that is cut out of the grid, so its walls and its ends are staircases.
"""

import json
import math
import subprocess
import sys
import tempfile
from collections.abc import Callable
from dataclasses import dataclass
from pathlib import Path
from typing import Any

import netCDF4
import numpy as np
from command import THALWEG, table
from numpy.typing import NDArray

GRAVITY = 9.81
ANGLES = [0, 5, 15, 27, 36, 45, 60, 80, 90]
SHAPES = ["raster", "quads", "triangles", "irregular"]


@dataclass
class Outcome:
    along: NDArray[np.float64]
    across: NDArray[np.float64]
    depth: NDArray[np.float64]
    level: NDArray[np.float64]


@dataclass
class Channel:
    """From the origin along the heading, in cells of 5 m. Expressions may use ALONG and ACROSS."""

    shape: str
    degrees: float
    length: float = 300
    width: float = 100

    def strip(self, start: float, end: float, half_width: float) -> dict[str, Any]:
        cosine, sine = self.heading()
        corners = [(start, -half_width), (end, -half_width), (end, half_width), (start, half_width)]
        return {"polygon": [[a * cosine - b * sine, a * sine + b * cosine] for a, b in corners]}

    def heading(self) -> tuple[float, float]:
        return math.cos(math.radians(self.degrees)), math.sin(math.radians(self.degrees))

    def end(self, along: float) -> dict[str, Any]:
        """Takes in the midpoints of the staircase there."""
        reach = 2.499 * max(self.heading())
        return self.strip(along - reach, along + reach, self.width / 2 - 0.001)

    def run(self, case: dict[str, Any]) -> Outcome:
        cosine, sine = self.heading()
        # Set off a little, so that no cell's centre lies on an edge of the channel.
        extent = [0.03 - self.width, 0.03 + self.length + self.width]
        count = round((self.length + 2 * self.width) / 5)
        grid = {
            "x": extent,
            "y": [edge + 0.04 for edge in extent],
            "cells": [count, count],
            "shape": self.shape,
        }
        mesh = {"rectangle": grid, "within": self.strip(0, self.length, self.width / 2)}
        text = json.dumps({"mesh": mesh, "output": {"report": False}, **case})
        text = text.replace("ALONG", f"({cosine} * x + {sine} * y)")
        text = text.replace("ACROSS", f"({cosine} * y - {sine} * x)")
        with tempfile.TemporaryDirectory() as name:
            folder = Path(name)
            (folder / "case.yaml").write_text(text)
            command = [
                str(THALWEG),
                "run",
                "case.yaml",
                "--out",
                "out",
                "--quiet",
                "--threads",
                "1",
            ]
            subprocess.run(command, cwd=folder, check=True)
            with netCDF4.Dataset(folder / "out/results.nc") as results:
                if self.shape == "raster":
                    x, y = np.meshgrid(results["x"][:], results["y"][:])
                else:
                    x, y = results["cell_x"][:], results["cell_y"][:]
                depth, level = (
                    np.ma.filled(results[key][-1], np.nan) for key in ["depth", "level"]
                )
        inside = np.isfinite(depth)
        x, y = np.asarray(x)[inside], np.asarray(y)[inside]
        return Outcome(cosine * x + sine * y, cosine * y - sine * x, depth[inside], level[inside])


def uniform_flow(shape: str, degrees: float) -> float:
    """The worst depth down the middle, from the inlet to the outlet, against Manning's 1 m."""
    channel = Channel(shape, degrees)
    speed = math.sqrt(0.002) / 0.03
    cosine, sine = channel.heading()
    outcome = channel.run(
        {
            "bed": "-0.002 * ALONG",
            "friction": {"manning": 0.03},
            "initial": {"depth": 1, "velocity_x": speed * cosine, "velocity_y": speed * sine},
            "boundaries": [
                {"at": channel.end(0), "type": "discharge", "value": speed * channel.width},
                {"at": channel.end(channel.length), "type": "normal", "slope": 0.002},
            ],
            "time": {"end": 900},
        }
    )
    errors = outcome.depth[np.abs(outcome.across) < 25] - 1
    return float(errors[np.argmax(np.abs(errors))])


def river(shape: str, degrees: float) -> float:
    """The depth halfway down a channel 20 m wide with banks of 1 in 4, against Manning's 2 m."""
    channel = Channel(shape, degrees, length=600, width=60)
    discharge = (20 * 2 ** (5 / 3) + 2 * 4 * 3 / 8 * 2 ** (8 / 3)) * math.sqrt(0.002) / 0.035
    outcome = channel.run(
        {
            "bed": "-0.002 * ALONG + max(0, abs(ACROSS) - 10) / 4",
            "friction": {"manning": 0.035},
            "initial": {"level": "2 - 0.002 * ALONG"},
            "boundaries": [
                {"at": channel.end(0), "type": "discharge", "value": discharge},
                {"at": channel.end(channel.length), "type": "level", "value": 0.8},
            ],
            "time": {"end": 1200},
        }
    )
    middle = (np.abs(outcome.across) < 8) & (np.abs(outcome.along - 200) < 50)
    return float(np.mean(outcome.level[middle] + 0.002 * outcome.along[middle]) / 2 - 1)


def weir(crest_width: float) -> Callable[[str, float], float]:
    def error(shape: str, degrees: float) -> float:
        """Of q / H^1.5 over an embankment 2 m high, against that of critical flow."""
        channel = Channel(shape, degrees, length=150)
        outcome = channel.run(
            {
                "bed": f"ALONG > 100.1 && ALONG < {100.1 + crest_width} ? 2 : 0",
                "initial": {"level": [{"value": 2.7, "where": "ALONG < 100.1"}]},
                "boundaries": [
                    {"at": channel.end(0), "type": "discharge", "value": channel.width},
                    {"at": channel.end(channel.length), "type": "level", "value": -1},
                ],
                "time": {"end": 600},
            }
        )
        depth = float(np.mean(outcome.depth[np.abs(outcome.along - 50) < 20]))
        head = depth + 1 / (2 * GRAVITY * depth**2) - 2
        return float(head**-1.5 / math.sqrt(GRAVITY * 8 / 27) - 1)

    return error


def dam_break(shape: str, degrees: float) -> float:
    """The mean error of depth in Ritter's solution after 12 s, over the reservoir's 4 m."""
    outcome = Channel(shape, degrees).run(
        {"initial": {"depth": "ALONG < 100 ? 4 : 0"}, "time": {"end": 12}}
    )
    celerity = math.sqrt(GRAVITY * 4)
    exact = np.clip((2 * celerity - (outcome.along - 100) / 12) / 3, 0, celerity) ** 2 / GRAVITY
    return float(np.mean(np.abs(outcome.depth - exact)) / 4)


FLOWS = {
    "Uniform flow": uniform_flow,
    "River with banks": river,
    "Weir, 3 cells wide": weir(15),
    "Weir, 1 cell wide": weir(5),
    "Dam break": dam_break,
}


def greatest_errors() -> str:
    rows = []
    for name, flow in FLOWS.items():
        row = [name]
        for shape in SHAPES:
            # A mesh has its bed at its nodes, so a crest of one cell would have gaps.
            if "1 cell" in name and shape != "raster":
                row.append("")
                continue
            errors = [flow(shape, degrees) for degrees in ANGLES]
            print(name, shape, *(f"{error:+.3f}" for error in errors), file=sys.stderr)
            worst, degrees = max(zip(errors, ANGLES, strict=True), key=lambda pair: abs(pair[0]))
            row.append(f"{worst:+.1%} at {degrees}°")
        rows.append(row)
    return table(["Flow", "Raster", "Quads", "Triangles", "Irregular triangles"], rows)


if __name__ == "__main__":
    print(greatest_errors())
