"""Runs ANUGA on the mesh and a frame of one of Thalweg's results files, from rest.

Saves the seconds and steps of the solve, the final depths, and the highest levels in some cells.
"""

import argparse
import os
import time
from pathlib import Path
from typing import Any

import anuga
import netCDF4
import numpy as np
from scipy.spatial import KDTree


def build_domain(results: Path, frame: int, manning: float, active_set: bool) -> tuple[Any, Any]:
    """A closed domain at ANUGA's fastest second-order setting, and its number for each cell."""
    with netCDF4.Dataset(results) as data:
        data.set_auto_mask(False)
        nodes = np.column_stack([data["node_x"][:], data["node_y"][:]])
        domain = anuga.Domain(nodes, data["cell_nodes"][:])
        bed, depth = data["bed"][:], data["depth"][frame]
    domain.set_flow_algorithm("DE_ader2")
    domain.g = 9.81
    domain.set_store(False)
    domain.set_quantity("elevation", bed, location="centroids")
    domain.set_quantity("stage", bed + depth, location="centroids")
    domain.set_quantity("friction", manning)
    numbers: Any = np.arange(len(bed))
    if active_set:
        centroids = domain.centroid_coordinates.copy()
        anuga.reorder_domain(domain)
        numbers = KDTree(domain.centroid_coordinates).query(centroids)[1]
    domain.set_boundary({"exterior": anuga.Reflective_boundary(domain)})
    if active_set:
        domain.set_compute_mode("unified")
        domain.set_use_active_set(True)
    return domain, numbers


class HighestLevels(anuga.Operator):  # type: ignore[misc]
    """Looks at a few cells after every step, which costs next to nothing."""

    def __init__(self, domain: Any, cells: Any) -> None:
        super().__init__(domain)
        self.cells = cells
        self.levels = np.full(len(cells), -np.inf)

    def __call__(self) -> None:
        stage = self.domain.quantities["stage"].centroid_values
        np.maximum(self.levels, stage[self.cells], out=self.levels)


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("results", type=Path)
    parser.add_argument("out", type=Path)
    parser.add_argument("--end", type=float, required=True)
    parser.add_argument("--manning", type=float, required=True)
    parser.add_argument("--frame", type=int, default=0)
    parser.add_argument("--watch", type=int, nargs="*", default=[])
    parser.add_argument("--active-set", action="store_true")
    arguments = parser.parse_args()

    anuga.set_omp_num_threads(int(os.environ["OMP_NUM_THREADS"]))
    domain, numbers = build_domain(
        arguments.results, arguments.frame, arguments.manning, arguments.active_set
    )
    levels: Any = []
    if arguments.watch:
        levels = HighestLevels(domain, numbers[arguments.watch]).levels
    steps = domain.evolve(yieldstep=arguments.end, finaltime=arguments.end)
    next(steps)  # Set-up counts on neither side.
    start = time.perf_counter()
    next(steps)
    seconds = time.perf_counter() - start
    stage, bed = (domain.quantities[name].centroid_values for name in ("stage", "elevation"))
    depth = (stage - bed)[numbers]
    np.savez(
        arguments.out, seconds=seconds, steps=domain.number_of_steps, depth=depth, levels=levels
    )


if __name__ == "__main__":
    main()
