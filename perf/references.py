"""The errors of the compared cases, worked out alike for both solvers."""

import csv
from functools import cache
from typing import Any

import numpy as np
from command import ROOT
from matplotlib.tri import LinearTriInterpolator, Triangulation

GRAVITY = 9.81


@cache
def radial_basin(end: float) -> tuple[Any, Any]:
    """Radii and depths of basin.yaml, by Rusanov's scheme on rings 1 cm wide."""
    width = 0.01
    edges = np.arange(200 - 14 * end, 200 + 14 * end, width)
    radii = edges[:-1] + width / 2
    depth = np.where(radii < 200, 10.0, 2.0)
    discharge = np.zeros_like(depth)
    steps = round(end * 16 / width)  # No wave is faster than 14 m/s.
    step = end / steps
    for _ in range(steps):
        state = np.pad(np.array([depth, discharge]), ((0, 0), (1, 1)), mode="edge")
        velocity = state[1] / state[0]
        flux = np.array([state[1], state[1] * velocity + GRAVITY * state[0] ** 2 / 2])
        speed = np.abs(velocity) + np.sqrt(GRAVITY * state[0])
        crossing = flux[:, 1:] + flux[:, :-1] - np.maximum(speed[1:], speed[:-1]) * np.diff(state)
        loss = np.diff(edges * crossing / 2) / (radii * width)
        friction = GRAVITY * 0.03**2 * discharge * np.abs(discharge) / depth ** (7 / 3)
        discharge = discharge - step * (loss[1] - GRAVITY * depth**2 / (2 * radii) + friction)
        depth = depth - step * loss[0]
    return radii, depth


def basin_error(data: Any, depth: Any) -> float:
    """The mean error of depth, m."""
    radii = np.hypot(data["cell_x"][:] - 500, data["cell_y"][:] - 500)
    return float(np.abs(depth - np.interp(radii, *radial_basin(float(data["time"][-1])))).mean())


def thacker_error(data: Any, depth: Any) -> float:
    """The relative error of depth after three periods, when it is as at the start."""
    exact = np.maximum(0.125 - 0.15625 * (data["cell_x"][:] ** 2 + data["cell_y"][:] ** 2), 0)
    return float(np.abs(depth - exact).sum() / exact.sum())


class HighWaterMarks:
    """Malpasset's police points and model gauges. Each reads the cell that it lies in."""

    def __init__(self, data: Any) -> None:
        tables = []
        for name in ("police-points", "model-gauges"):
            with (ROOT / f"cases/malpasset/{name}.csv").open() as file:
                tables.append([row[1:] for row in csv.reader(file)][1:])
        self.police = len(tables[0])
        x, y, self.measured = np.array(tables[0] + tables[1], dtype=float).T
        mesh = Triangulation(data["node_x"][:], data["node_y"][:], data["cell_nodes"][:])
        self.cells = mesh.get_trifinder()(x, y)
        self.beds = LinearTriInterpolator(mesh, data["node_bed"][:])(x, y)
        self.cell_beds = data["bed"][:][self.cells]

    def errors(self, levels: Any) -> list[float]:
        """The mean of each table, m. A level is never below the ground at its own point."""
        stayed_dry = np.isclose(levels, self.cell_beds, rtol=0, atol=1e-9)
        error = np.abs(
            np.where(stayed_dry, self.beds, np.maximum(levels, self.beds)) - self.measured
        )
        return [float(error[: self.police].mean()), float(error[self.police :].mean())]
