"""Runs the cases and writes docs/validation.md with its plots. Needs THALWEG_DATA."""

import argparse
from pathlib import Path
from typing import Any

from command import ROOT, table
from validation_cache import default_folder, report_of, sweep_table
from validation_plots import plot, worth_plotting

INTRODUCTION = """# Validation

The first five tables set each paper's figures beside Thalweg's: as printed, with the keys that
select the paper's own scheme, and by default. Each method's page lists those keys, and the
departures from the paper that remain with them. The other sections give each case's checks, with
the default scheme unless a check names another. A check without a limit is only reported.

`python perf/validation.py` writes this page from `thalweg verify --as-printed`. With
`--rerun CASE...` it runs those cases and any whose file has changed, and takes the rest from its
cache. `make test` runs the same checks by default, but for MAST's on Malpasset and the L-shaped
channel, which take minutes.
"""

PAPERS = {
    "begnudelli": ("Begnudelli and Sanders (2006)", "godunov"),
    "huang": ("Huang, Zhang and Pei (2013)", "godunov"),
    "arico": ("Aricò and Tucciarelli", "mast"),
    "catella": ("Catella, Paris and Solari (2008)", "rivers"),
    "murillo": ("Murillo, García-Navarro and Burguete", "upwind"),
}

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


def shown(number: float | None, sign: str = "") -> str:
    return "" if number is None else f"{sign}{number:.4g}"


def limit_of(check: Any) -> str:
    return f"{shown(check['above'], '≥ ')} {shown(check['below'], '≤ ')}".strip()


def value_of(check: Any) -> str:
    verdict = " **not met**" if check["met"] is False else ""
    return (shown(check["value"]) or "not finite") + verdict


def printed_value_of(check: Any) -> str:
    printed = check["as_printed"]
    return "breaks down" if printed["breakdown"] else shown(printed["value"]) or "not finite"


def paper_section(paper: str, reports: list[Any]) -> str:
    rows = []
    for report in reports:
        case = f"[{report['title']}](../{report['file']})"
        for check in report["checks"]:
            if check["paper"] == paper:
                figure = shown(check["published"]) or "none given"
                rows.append([case, check["name"], figure, printed_value_of(check), value_of(check)])
                case = ""
    citation, method_page = PAPERS[paper]
    header = ["Case", "Figure", "The paper's", "Ours as printed", "Ours by default"]
    return f"## {citation}\n\nSee [the method]({method_page}.md).\n\n{table(header, rows)}"


def case_section(report: Any, pictures: Path) -> str:
    file = report["file"]
    # A paper's figure without a limit has its row in that paper's table.
    rows = [
        [check["name"], value_of(check), limit_of(check), shown(check["published"])]
        for check in report["checks"]
        if limit_of(check) or not check["paper"]
    ]
    parts = [f"## {report['title']}\n\n[{file}](../{file})\n\n{source_of(file)}\n"]
    if rows:
        parts.append(table(["Check", "Value", "Limit", "Published"], rows))
    if checks := worth_plotting(report["checks"]):
        name = f"{Path(file).parent.name}-{Path(file).stem}.png"
        plot(report["title"], checks, pictures / name)
        parts.append(f"![{report['title']}](validation/{name})\n")
    return "\n".join(parts)


def write_page(reports: list[Any], sweep: str, folder: Path) -> None:
    pictures = folder / "validation"
    pictures.mkdir(parents=True, exist_ok=True)
    page = [INTRODUCTION, *(paper_section(paper, reports) for paper in PAPERS), SWEEP.format(sweep)]
    page += [case_section(report, pictures) for report in reports]
    (folder / "validation.md").write_text("\n".join(page))


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument(
        "--rerun",
        nargs="*",
        default=[str(ROOT / "cases"), "sweep"],
        metavar="CASE",
        help="case files, folders or 'sweep'; the rest come from the cache. Default: all",
    )
    parser.add_argument("--cache", type=Path, default=default_folder(), help="default: %(default)s")
    parser.add_argument("--out", type=Path, default=ROOT / "docs", help="default: %(default)s")
    arguments = parser.parse_args()
    cases = sorted(ROOT.glob("cases/**/*.yaml"))
    chosen: set[Path] = set()
    for name in set(arguments.rerun) - {"sweep"}:
        within = {case for case in cases if case.is_relative_to(Path(name).resolve())}
        if not within:
            parser.error(f"{name} is not a case in cases/, nor a folder of them")
        chosen |= within
    reports = [report_of(case, arguments.cache, case in chosen) for case in cases]
    write_page(reports, sweep_table(arguments.cache, "sweep" in arguments.rerun), arguments.out)


if __name__ == "__main__":
    main()
