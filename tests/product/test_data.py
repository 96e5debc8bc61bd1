"""`make data`, against a local copy of the origins."""

import functools
import http.server
import re
import shutil
import threading

from support import DATA, ROOT, call

MESH = "malpasset/geo_malpasset-small.slf"


def make_data(folder, mirror, status=0):
    return call(
        "make", "data", cwd=ROOT, THALWEG_DATA=folder, MIRROR=mirror, no_proxy="*", status=status
    )


def test_every_file_comes_from_a_server_once(sources, mirror, tmp_path):
    handler = functools.partial(http.server.SimpleHTTPRequestHandler, directory=mirror)
    with http.server.HTTPServer(("127.0.0.1", 0), handler) as server:
        threading.Thread(target=server.serve_forever, daemon=True).start()
        address = f"http://127.0.0.1:{server.server_port}"
        make_data(tmp_path, address)
        server.shutdown()
    for source in sources:
        assert (tmp_path / source.name).read_bytes() == (DATA / source.name).read_bytes()
    # The server is gone now.
    assert f"0 files are new, {len(sources)} were there" in make_data(tmp_path, address).stdout
    (tmp_path / MESH).unlink()
    assert "run this again" in make_data(tmp_path, address, status=2).stderr


def test_it_has_the_files_that_the_cases_name(sources):
    names = {source.name for source in sources}
    folders = "|".join({name.split("/")[0] for name in names})
    named = set()
    for case in ROOT.glob("cases/*/*.yaml"):
        named |= set(re.findall(rf"(?<![/\w])(?:{folders})/[\w/-]+\.\w+", case.read_text()))
    assert len(named) > 10
    assert named <= names


def test_a_wrong_or_missing_file_is_named_and_the_rest_still_come(sources, mirror, tmp_path):
    damaged = shutil.copytree(mirror, tmp_path / "mirror")
    paths = {source.name: damaged / source.path for source in sources}
    paths[MESH].write_bytes(paths[MESH].read_bytes()[:-1])
    paths["merewether/topography1.asc"].write_text("Not found")
    paths["oriege_1d/mascaret0.geo"].unlink()
    result = make_data(tmp_path / "data", damaged, status=2)
    assert re.search(f"{MESH}: .* wrong checksum", result.stderr)
    assert f"{len(sources) - 3} files are new, 0 were there, 3 failed" in result.stdout
    assert not (tmp_path / "data" / MESH).exists()


def test_a_file_of_ones_own_is_not_replaced(mirror, tmp_path):
    (tmp_path / "malpasset").mkdir()
    (tmp_path / MESH).write_text("mine")
    assert "differs from the original" in make_data(tmp_path, mirror, status=2).stderr
    assert (tmp_path / MESH).read_text() == "mine"
