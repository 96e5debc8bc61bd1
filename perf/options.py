"""Prints the error and the cost of each option of the Godunov scheme."""

from command import table, verify

CENTRAL = "scheme.limiter=lcd"
FROM_VERTICES = "scheme.slopes_from=vertices"
AT_VERTICES = "scheme.limit_at=vertices"
END_POINTS = "scheme.fluxes_at=end_points"
OPTIONS = {
    "Defaults: HLLC, `barth`, Hancock": [],
    "`flux: roe`": ["scheme.flux=roe"],
    "`order: 1`": ["scheme.order=1"],
    "`stepping: rk4`": ["scheme.stepping=rk4"],
    "`limiter: wbap`": ["scheme.limiter=wbap"],
    "`wbap` and `rk4`, as Huang": ["scheme.limiter=wbap", "scheme.stepping=rk4"],
    "`limiter: lcd` (CMM)": [CENTRAL],
    "`lcd`, CVM": [CENTRAL, AT_VERTICES],
    "`lcd`, CVV": [CENTRAL, AT_VERTICES, END_POINTS],
    "`lcd`, VMM": [CENTRAL, FROM_VERTICES],
    "`lcd`, VVM": [CENTRAL, FROM_VERTICES, AT_VERTICES],
    "`lcd`, VVV": [CENTRAL, FROM_VERTICES, AT_VERTICES, END_POINTS],
}
CASES = {
    "Wet dam break, m": ("cases/dam-breaks/wet-bed.yaml", "{error: depth}"),
    "Dry dam break, m": ("cases/dam-breaks/dry-bed.yaml", "{error: depth}"),
    "Vortex, m/s": ("cases/steady-flow/vortex.yaml", "{error: velocity_x}"),
    "Thacker, relative": ("cases/oscillations/thacker.yaml", "{error: depth, norm: relative}"),
}


def main() -> None:
    rows, costs = [], []
    for name, settings in OPTIONS.items():
        checks = [
            verify(file, [f"expect.checks=[{check}]", *settings])[0]["checks"][0]
            for file, check in CASES.values()
        ]
        costs.append(sum(check["solve_seconds"] for check in checks))
        errors = [f"{check['value']:.2g}" for check in checks]
        rows.append([name, *errors, f"{costs[-1] / costs[0]:.1f}"])
    print(table(["Option", *CASES, "Time"], rows))


if __name__ == "__main__":
    main()
