import runpy
import shutil
import zipfile

import pytest
from support import DATA, ROOT


def table(name):
    return [line.split(",") for line in (DATA / name).read_text().splitlines()[1:]]


def write_original(name, file):
    """Puts a table back into the form that it was extracted from."""
    if name == "merewether/topography1.asc":
        with zipfile.ZipFile(file, "w") as archive:
            archive.write(DATA / name, "topography1.asc")
    elif name == "triangular_obstacle/gauge_depths.csv":
        file.mkdir()
        rows = table(name)
        for gauge in range(1, 8):
            lines = ["DPLOT v1.6", "data", "2", str(len(rows))]
            lines += [f"{row[0]},{row[gauge]}" for row in rows] + [" 0   32", "Measured", "", "1,2"]
            (file / f"p{gauge}.txt").write_text("\r\n".join(lines))
    elif name == "uk_ea_test4/lisflood_dg2_5m_depths.csv":
        rows = [["5.000"] + ["0.0000"] * 6, *table(name)]
        heading = "1\t50.0000\t1000.0000\t0.0000\n\nOutput, depths:\nTime; stages 1 to 6\n"
        file.write_text(heading + "".join(f"    {'    '.join(row)}\n" for row in rows))
    elif name != "muncie_1d/inflow.csv":  # That one's original is among the data itself.
        shutil.copyfile(DATA / name, file)


@pytest.fixture(scope="session")
def sources():
    return list(runpy.run_path(str(ROOT / "cases/get_data.py"))["sources"]())


@pytest.fixture(scope="session")
def mirror(sources, tmp_path_factory):
    """A folder laid out like the benchmark data's origins."""
    if not all((DATA / source.name).exists() for source in sources):
        pytest.skip(f"the benchmark data is not in {DATA}; get it with `make data`")
    folder = tmp_path_factory.mktemp("mirror")
    for source in sources:
        (folder / source.path).parent.mkdir(parents=True, exist_ok=True)
        write_original(source.name, folder / source.path)
    return folder
