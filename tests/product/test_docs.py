"""Runs what the manual shows.

A page's `sh` and `python` blocks run in order, in one shell. A block after a line that ends in a
file's name and a colon is saved under that name. Outside the tutorial, which runs its own, every
`yaml` block is also run as a case.
"""

import os
import re
import shutil
import sys
from pathlib import Path

import netCDF4
import pytest
import yaml
from support import ROOT, THALWEG, call, write_grid

PAGES = {page.name: page for page in [ROOT / "README.md", *sorted(ROOT.glob("docs/*.md"))]}
BLOCK = re.compile(
    r"(?:`([\w.-]+\.(?:yaml|csv))`:\n\n)?^```(\w*)\n(.*?)^```$", re.MULTILINE | re.DOTALL
)
WEST, SOUTH = 382000, 6354000

# What a part of a case is run within.
SURROUNDINGS = {
    "mesh": {"file": "valley.ele"},
    "friction": {"manning": 0.03},
    "time": {"end": 10},
}


def blocks(name):
    return BLOCK.findall(PAGES[name].read_text())


def write_own_files(folder):
    """Those that the pages take a reader to have."""
    ground = [[(abs(row - 3) + 8 - column) / 10 for column in range(8)] for row in range(8)]
    for name, rows in [("terrain", ground), ("land-use", [[1, 1, 2, 2, 2, 3, 3, 3]] * 8)]:
        write_grid(folder / f"{name}.asc", rows, 100, WEST, SOUTH)
        call("gdal_translate", "-a_srs", "EPSG:32756", f"{name}.asc", f"{name}.tif", cwd=folder)
    outline = ", ".join(f"{WEST + x} {SOUTH + y}" for x, y in [(0, 0), (190, 0), (0, 190), (0, 0)])
    (folder / "outlines.csv").write_text(f'id,WKT\n1,"POLYGON (({outline}))"\n')
    call("ogr2ogr", "buildings.shp", "outlines.csv", cwd=folder)
    (folder / "hydrograph.csv").write_text("Time (h),Flow (m3/s)\n0,5\n10,40\n48,5\n")
    points = [(0, 5), (10, 0), (20, 0), (30, 5)]
    (folder / "survey.csv").write_text(
        "chainage,offset,elevation\n"
        + "".join(f"{x},{y},{z - x / 1000}\n" for x in [0, 1500, 3000] for y, z in points)
    )
    nodes = enumerate([(0, 0), (530, 0), (530, 560), (0, 560), (265, 270)], 1)
    (folder / "valley.node").write_text(
        "5 2 2\n" + "".join(f"{number} {WEST + x} {SOUTH + y} 0 0.03\n" for number, (x, y) in nodes)
    )
    (folder / "valley.ele").write_text("4 3 1\n1 1 2 5 7\n2 2 3 5 7\n3 3 4 5 1\n4 4 1 5 2\n")
    for name in ["storm.yaml", "flood.yaml"]:
        (folder / name).write_text(next(b[2] for b in blocks("README.md") if b[1] == "yaml"))


def write_stand_ins(folder):
    """`make` works in the checkout. Nothing is installed on the system, or sent to a cluster."""
    scripts = {
        "make": f'exec {shutil.which("make")} -C "{ROOT}" "$@"',
        "sudo": 'test "$1 $2" = "apt install" && shift 2 && exec apt-get install --simulate "$@"',
        "srun": 'shift 2; exec mpirun -n 2 "$@"',
    }
    folder.mkdir()
    for name, script in scripts.items():
        (folder / name).write_text(f"#!/bin/sh\n{script}\n")
        (folder / name).chmod(0o755)


def as_script(name):
    steps = []
    for file, language, text in blocks(name):
        if file:
            steps.append(f"cat >{file} <<'END'\n{text}END\n")
        elif language == "python":
            steps.append(f"python <<'END'\n{text}END\n")
        elif language == "sh":
            steps.append(text)
    return "".join(steps)


def follow(name, folder, mirror):
    write_own_files(folder)
    write_stand_ins(folder / "stand-ins")
    for part in ["build", "cases", "examples"]:
        (folder / part).symlink_to(ROOT / part)
    path = [folder / "stand-ins", THALWEG.parent, Path(sys.executable).parent, os.environ["PATH"]]
    return call(
        *["bash", "-euxo", "pipefail", "-c", as_script(name)],
        cwd=folder,
        PATH=":".join(map(str, path)),
        HOME=folder,
        CCACHE_DIR=call("ccache", "--get-config", "cache_dir").stdout.strip(),
        SCRATCH=folder,
        THALWEG_DATA=folder / "data",
        MIRROR=mirror,
        OMPI_ALLOW_RUN_AS_ROOT=1,
        OMPI_ALLOW_RUN_AS_ROOT_CONFIRM=1,
        OMPI_MCA_rmaps_base_oversubscribe=1,
    )


@pytest.mark.parametrize("name", [name for name in PAGES if as_script(name)])
def test_a_pages_commands_work_and_print_what_it_shows(name, tmp_path, mirror):
    result = follow(name, tmp_path, mirror)
    for _, language, text in blocks(name):
        if language == "output":
            assert set(text.splitlines()) <= set((result.stdout + result.stderr).splitlines())
    if name == "tutorial.md":
        with netCDF4.Dataset(tmp_path / "study/results/flood/results.nc") as results:
            assert results["time"][-1] == 1000


CASES = [
    pytest.param(text, id=f"{name}-{number}")
    for name in PAGES
    for number, (file, language, text) in enumerate(blocks(name))
    if language == "yaml" and name != "tutorial.md"
]


@pytest.mark.parametrize("text", CASES)
def test_a_case_runs_without_a_warning(text, tmp_path):
    write_own_files(tmp_path)
    given = yaml.safe_load(text)
    rest = {key: value for key, value in SURROUNDINGS.items() if key not in given}
    if "sediment" in given:
        rest["scheme"] = {"method": "roe-upwind"}
    (tmp_path / "case.yaml").write_text(text + (yaml.safe_dump(rest) if rest else ""))
    assert call(THALWEG, "run", "case.yaml", cwd=tmp_path).stderr == ""


def test_no_block_escapes_these_tests():
    for name, page in PAGES.items():
        assert not re.search(r"\n\n {4}\S", BLOCK.sub("", page.read_text())), name
        for file, language, text in blocks(name):
            assert file or language in ["sh", "python", "yaml", "output", "text", "cmake"], name
            if language == "cmake":
                example = (ROOT / "examples/embed/CMakeLists.txt").read_text()
                assert all(line in example for line in text.splitlines())


def test_the_synopsis_has_the_commands_own_options():
    synopsis = next(text for _, language, text in blocks("case-file.md") if language == "text")
    for command, rest in re.findall(r"thalweg (\w+)(.*?)(?=^thalweg|\Z)", synopsis, re.S | re.M):
        known = set(re.findall(r"--[a-z]+", call(THALWEG, command, "--help").stdout)) - {"--help"}
        assert set(re.findall(r"--[a-z]+", rest)) == known, command


def test_links_lead_somewhere():
    for page in PAGES.values():
        for target, anchor in re.findall(r"\]\((?!http)([^)#]*)#?([^)]*)\)", page.read_text()):
            file = page.parent / target if target else page
            assert file.exists(), (page.name, target)
            if anchor:
                headings = re.findall(r"^#+ (.*)", file.read_text(), re.MULTILINE)
                anchors = [re.sub(r"[^\w -]", "", h.lower()).replace(" ", "-") for h in headings]
                assert anchor in anchors, (page.name, target, anchor)
