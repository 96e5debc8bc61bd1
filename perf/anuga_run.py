"""Runs ANUGA on the mesh and initial state in one of Thalweg's results files.

Prints JSON with the seconds and steps of the solve, and the integral of the squared final depth.
"""

import argparse
import json
import os
import time
from pathlib import Path
from typing import Any

import anuga
import netCDF4
import numpy as np


def build_domain(results: Path, manning: float, active_set: bool) -> Any:
    """A closed domain at ANUGA's fastest second-order setting."""
    with netCDF4.Dataset(results) as data:
        data.set_auto_mask(False)
        nodes = np.column_stack([data["node_x"][:], data["node_y"][:]])
        domain = anuga.Domain(nodes, data["cell_nodes"][:])
        bed, depth = data["bed"][:], data["depth"][0]
    domain.set_flow_algorithm("DE_ader2")
    domain.g = 9.81
    domain.set_store(False)
    domain.set_quantity("elevation", bed, location="centroids")
    domain.set_quantity("stage", bed + depth, location="centroids")
    domain.set_quantity("friction", manning)
    if active_set:
        anuga.reorder_domain(domain)
    domain.set_boundary({"exterior": anuga.Reflective_boundary(domain)})
    if active_set:
        domain.set_compute_mode("unified")
        domain.set_use_active_set(True)
    return domain


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("results", type=Path)
    parser.add_argument("--end", type=float, required=True)
    parser.add_argument("--manning", type=float, required=True)
    parser.add_argument("--active-set", action="store_true")
    arguments = parser.parse_args()

    anuga.set_omp_num_threads(int(os.environ["OMP_NUM_THREADS"]))
    domain = build_domain(arguments.results, arguments.manning, arguments.active_set)
    steps = domain.evolve(yieldstep=arguments.end, finaltime=arguments.end)
    next(steps)  # Set-up counts on neither side.
    start = time.perf_counter()
    next(steps)
    seconds = time.perf_counter() - start
    stage, bed = (domain.quantities[name].centroid_values for name in ("stage", "elevation"))
    moment = np.sum((stage - bed) ** 2 * domain.areas)
    print(json.dumps({"seconds": seconds, "steps": domain.number_of_steps, "moment": moment}))


if __name__ == "__main__":
    main()
