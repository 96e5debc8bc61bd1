"""The results, as the programs that people open them in see them."""

import json
import shutil
import sys
from pathlib import Path

import netCDF4
import numpy as np
import pytest
import xarray
import xugrid
from support import ROOT, THALWEG, call, run_case, write_grid

HERE = Path(__file__).parent
TIMES = [0, 2, 4, 5]
WEST, SOUTH = 500000, 6000000
CASE = f"""
crs: EPSG:32632
bed: "0.01 * (x - {WEST}) + 0.02 * (y - {SOUTH})"
initial:
  depth: "1 + 0.03 * (x - {WEST}) - 0.01 * (y - {SOUTH})"
  velocity_x: 0.3
  velocity_y: -0.2
scalars: [{{name: dye, initial: "y - {SOUTH}"}}]
time: {{start: "2024-03-01 06:00", end: 5}}
output: {{every: 2}}
"""
RECTANGLE = (
    f"mesh: {{rectangle: {{x: [{WEST}, {WEST + 40}], y: [{SOUTH}, {SOUTH + 30}], cells: [4, 3]"
)
GRIDS = {
    "triangles": RECTANGLE + ", shape: triangles}}",
    "single": RECTANGLE + ", shape: quads}}\nscheme: {precision: single}",
    "mixed": "mesh: {file: mixed.2dm}",
    "raster": "mesh: {raster: dem.asc}",
}
MESHES = ["triangles", "single", "mixed"]


@pytest.fixture(scope="module")
def results(tmp_path_factory):
    folders = {}
    for name, grid in GRIDS.items():
        folder = tmp_path_factory.mktemp(name)
        write_grid(folder / "dem.asc", [[0, 0, 0, -9999], [0] * 4, [0] * 4], 10, WEST, SOUTH)
        nodes = enumerate([(0, 0), (20, 0), (20, 30), (0, 30), (40, 10)], 1)
        (folder / "mixed.2dm").write_text(
            "MESH2D\nE3T 1 2 5 3 1\nE4Q 2 1 2 3 4 1\n"
            + "".join(f"ND {number} {WEST + x} {SOUTH + y} 0\n" for number, (x, y) in nodes)
        )
        folders[name] = run_case(folder, grid + CASE)
    return folders


def first_depth(x, y):
    return 1 + 0.03 * (x - WEST) - 0.01 * (y - SOUTH)


def stored(folder, name):
    """With the cells along the last axis, and NaN outside the domain."""
    with netCDF4.Dataset(folder / "results.nc") as file:
        values = np.ma.filled(file[name][:], np.nan)
        return values.reshape(*values.shape[:-2], -1) if "y" in file[name].dimensions else values


def centres(folder):
    with netCDF4.Dataset(folder / "results.nc") as file:
        if "cell_x" in file.variables:
            return np.array([file["cell_x"][:], file["cell_y"][:]]).T
        return np.array([(x, y) for y in file["y"][:] for x in file["x"][:]])


def in_paraview(reader, folder):
    seen = call("/usr/bin/python3", HERE / "see_with_paraview.py", reader, folder / "results.xdmf")
    assert seen.stderr == ""
    return json.loads(seen.stdout)


@pytest.mark.parametrize("reader", ["XDMFReader", "Xdmf3ReaderS", "Xdmf3ReaderT"])
@pytest.mark.parametrize("grid", GRIDS)
def test_paraview_sees_every_frame_in_its_place(results, grid, reader):
    folder = results[grid]
    seen = in_paraview(reader, folder)
    assert seen["times"] == TIMES
    for number, frame in enumerate(seen["frames"]):
        for name in ["depth", "level", "velocity_x", "velocity_y", "dye"]:
            np.testing.assert_array_equal(frame[name], stored(folder, name)[number])
        for name in ["bed", "max_depth", "arrival_time"]:
            np.testing.assert_array_equal(frame[name], stored(folder, name))
    start = seen["frames"][0]
    x, y, _ = np.array(start["centres"]).T
    inside = np.isfinite(start["depth"])
    assert sum(~inside) == (grid == "raster")
    np.testing.assert_allclose(np.array(start["depth"])[inside], first_depth(x, y)[inside], 1e-6)


def test_paraview_sees_results_of_the_first_format_once_they_are_resumed(tmp_path):
    folder = shutil.copytree(ROOT / "tests/restart/format-1/mesh", tmp_path / "out")
    call(THALWEG, "run", folder / "case.yaml", "--out", folder, "--resume", "--device", "cpu")
    seen = in_paraview("Xdmf3ReaderT", folder)
    np.testing.assert_array_equal(seen["frames"][-1]["depth"], stored(folder, "depth")[-1])


@pytest.mark.parametrize("grid", GRIDS)
def test_qgis_sees_the_times_the_crs_and_the_values(results, grid):
    folder = results[grid]
    # Of a raster it makes a mesh whose nodes are the cells' centres.
    cells = [5] if grid == "raster" else [0, 1]
    points = centres(folder)[cells]
    script = ["/usr/bin/python3", HERE / "see_with_qgis.py", folder / "results.nc"]
    seen = json.loads(call(*script, stdin=json.dumps(points.tolist())).stdout)
    assert seen["valid"]
    assert seen["crs"] == "EPSG:32632"
    assert seen["start"] == "2024-03-01T06:00:00"
    groups = {name.rstrip(","): frames for name, frames in seen["groups"].items()}
    assert [3600 * frame["hours"] for frame in groups["water depth"]] == pytest.approx(TIMES)

    def values(group):
        return np.array([frame["values"] for frame in groups[group]])

    np.testing.assert_allclose(values("water depth")[0], first_depth(*points.T), 1e-6)
    np.testing.assert_allclose(values("water depth"), stored(folder, "depth")[:, cells], 1e-6)
    np.testing.assert_allclose(
        values("greatest depth")[0], stored(folder, "max_depth")[cells], 1e-6
    )
    np.testing.assert_allclose(values("velocity")[0], [[0.3, -0.2]] * len(cells), 1e-6)


@pytest.mark.parametrize("grid", MESHES)
def test_xugrid_sees_the_cells_the_dates_and_the_values(results, grid):
    with xugrid.open_dataset(results[grid] / "results.nc") as data:
        np.testing.assert_allclose(data.ugrid.grid.area, data["cell_area"], 1e-9)
        x, y = data.ugrid.grid.centroids.T
        found = data["depth"]
        np.testing.assert_allclose(found.sel(time="2024-03-01T06:00:00"), first_depth(x, y), 1e-6)
        np.testing.assert_array_equal(
            found.sel(time="2024-03-01T06:00:04"), stored(results[grid], "depth")[2]
        )


@pytest.mark.parametrize("grid", MESHES)
def test_ugrid_checks_has_no_complaint(results, grid):
    checker = Path(sys.executable).with_name("ugrid-checker")
    assert "No problems found" in call(checker, results[grid] / "results.nc").stdout


def test_xarray_finds_a_rasters_value_by_its_place_and_time(results):
    with xarray.open_dataset(results["raster"] / "results.nc", decode_times=False) as data:
        assert list(data["time"]) == TIMES
        x, y = WEST + 25, SOUTH + 5
        assert data["depth"].sel(time=0, x=x, y=y) == pytest.approx(first_depth(x, y))
        assert data["depth"].sel(time=0, x=WEST + 35, y=SOUTH + 25).isnull()


@pytest.mark.parametrize("name", ["max_depth.tif", "NETCDF:results.nc:max_depth"])
def test_gdalinfo_sees_the_place_the_crs_and_the_values(results, name):
    folder = results["raster"]
    seen = json.loads(call("gdalinfo", "-json", "-stats", name, cwd=folder).stdout)
    assert seen["size"] == [4, 3]
    assert seen["geoTransform"] == [WEST, 10, 0, SOUTH + 30, 0, -10]
    assert 'ID["EPSG",32632]' in seen["coordinateSystem"]["wkt"]
    statistics = seen["bands"][0]["metadata"][""]
    assert float(statistics["STATISTICS_VALID_PERCENT"]) == pytest.approx(100 * 11 / 12, abs=0.01)
    assert float(statistics["STATISTICS_MEAN"]) == pytest.approx(
        np.nanmean(stored(folder, "max_depth"))
    )


def test_a_river_and_its_moving_bed_open_too(tmp_path):
    folder = run_case(
        tmp_path,
        """
mesh: {channel: {x: [0, 100], cells: 20, width: 5}}
initial: {level: "x < 50 ? 2 : 1"}
scheme: {method: roe-upwind}
sediment: {law: grass, coefficient: 0.005}
time: {end: 5}""",
    )
    last = in_paraview("Xdmf3ReaderT", folder)["frames"][-1]
    for name in ["bed", "discharge"]:
        assert np.abs(last[name]).max() > 0
        np.testing.assert_array_equal(last[name], stored(folder, name)[-1])
    checker = Path(sys.executable).with_name("ugrid-checker")
    assert "No problems found" in call(checker, folder / "results.nc").stdout
