"""Installations and packages, each used where the checkout and its build cannot be seen."""

import json
import os
import re
import shlex
import shutil
from pathlib import Path

import pytest
from support import ROOT, call, write_grid

CASE = "share/thalweg/cases/dam-breaks/dry-bed.yaml"


def elsewhere(*command, **more):
    cache = re.search("THALWEG_CACHE:PATH=(.*)", (ROOT / "build/CMakeCache.txt").read_text())[1]
    hide = "".join(f"mount -t tmpfs none {shlex.quote(str(path))} && " for path in [ROOT, cache])
    namespace = ["unshare", "--mount", *(["--map-root-user"] if os.geteuid() else [])]
    return call(*namespace, "sh", "-c", hide + 'exec "$@"', "sh", *command, **more)


def package(pattern):
    return max((ROOT / "build").glob(pattern), key=os.path.getmtime)


def by_cmake(folder):
    call("cmake", "--install", ROOT / "build", "--prefix", folder / "first")
    return (folder / "first").rename(folder / "moved here")


def from_tarball(folder):
    call("tar", "--extract", "--file", package("thalweg-*.tar.gz"), "--directory", folder)
    return next(folder.glob("thalweg-*"))


def from_deb(folder):
    call("dpkg-deb", "--extract", package("thalweg_*.deb"), folder)
    return folder / "usr"


def from_git(folder):
    call("git", "clone", ROOT.as_uri(), folder / "clone")
    options = os.environ.get("OPTIONS", "") + " -DTHALWEG_CUDA=OFF -DTHALWEG_HIP=OFF"
    call("make", "install", f"PREFIX={folder}/prefix", f"OPTIONS={options}", cwd=folder / "clone")
    shutil.rmtree(folder / "clone")
    return folder / "prefix"


@pytest.mark.parametrize("install", [by_cmake, from_tarball, from_deb, from_git])
def test_the_command_and_the_library_work(install, tmp_path):
    prefix = install(tmp_path)
    thalweg = tmp_path / "link"
    thalweg.symlink_to(prefix / "bin/thalweg")
    elsewhere(thalweg, "verify", prefix / CASE, "--device", "cpu", cwd=tmp_path)

    write_grid(tmp_path / "dem.asc", [[3, 2, 3], [2, 1, 2]], 10)
    (tmp_path / "storm.yaml").write_text(elsewhere(thalweg, "init", "dem.asc", cwd=tmp_path).stdout)
    elsewhere(thalweg, "run", "storm.yaml", cwd=tmp_path)
    for name in ["report.html", "max_depth.tif"]:
        assert (tmp_path / "results/storm" / name).stat().st_size > 0

    example = prefix / "share/thalweg/examples/embed"
    elsewhere("cmake", "-S", example, "-B", "app", f"-DCMAKE_PREFIX_PATH={prefix}", cwd=tmp_path)
    elsewhere("cmake", "--build", "app", cwd=tmp_path)
    printed = elsewhere("app/dam-break", cwd=tmp_path).stdout
    depths = list(map(float, re.findall(r"([\d.]+) m at the dam", printed)))
    assert depths == pytest.approx([4 / 9] * 3, rel=0.01)


def test_the_library_has_all_that_its_headers_declare(tmp_path):
    prefix = by_cmake(tmp_path)
    (tmp_path / "case.yaml").write_text("mesh: {channel: {x: [0, 9], cells: 9}}\ntime: {end: 1}")
    (tmp_path / "main.cpp").write_text("""
#include <thalweg/simulation.hpp>
int main() {
  thalweg::Simulation river = thalweg::read_case("case.yaml");
  thalweg::Mesh plan = thalweg::divide(*river.model.channel);
  thalweg::connect(plan);
  thalweg::RunOptions options;
  options.folder = "out";
  thalweg::run(river, options);
  try {
    thalweg::run_and_release(river, options);
  } catch (const thalweg::InputError&) {
    return 7;
  }
}""")
    flags = ["-std=c++17", "-Wall", "-Wextra", "-Werror", f"-I{prefix}/include"]
    call("c++", *flags, "main.cpp", f"-L{prefix}/lib", "-lthalweg", cwd=tmp_path)
    elsewhere("./a.out", cwd=tmp_path, LD_LIBRARY_PATH=f"{prefix.name}/lib", status=7)
    assert (tmp_path / "out/report.html").exists()
    call("c++", *flags, "-fsyntax-only", *prefix.glob("include/thalweg/*.hpp"), "-Wno-error")


def native_level():
    flags = set(re.search("^flags.*", Path("/proc/cpuinfo").read_text(), re.MULTILINE)[0].split())
    return "x86-64-v4" if "avx512vl" in flags else "x86-64-v3" if "avx2" in flags else "x86-64"


def level_used(*command, **variables):
    backends = json.loads(call(*command, "info", "--json", **variables).stdout)["backends"]
    return backends[-1]["build"].split()[-1]


@pytest.mark.parametrize("install", [from_tarball, from_deb])
def test_a_package_picks_the_module_that_the_processor_can_run(install, tmp_path):
    prefix = install(tmp_path)
    thalweg = prefix / "bin/thalweg"
    assert (prefix / "lib/thalweg/thalweg-cpu-x86-64-v4.so").exists()
    assert level_used(thalweg) == native_level()
    assert level_used(thalweg, THALWEG_CPU_LEVEL="x86-64") == "x86-64"
    for processor, level in [("qemu64", "x86-64"), ("Haswell", "x86-64-v3")]:
        emulated = ["qemu-x86_64", "-cpu", processor, thalweg]
        assert level_used(*emulated) == level
        case = [prefix / CASE, "--set", "time.end=0.1", "--out", tmp_path / processor]
        call(*emulated, "run", *case, "--device", "cpu")


def test_the_lowest_level_meets_the_exact_solutions_too(tmp_path):
    prefix = from_tarball(tmp_path)
    cases = prefix / "share/thalweg/cases"
    chosen = [cases / "still-water/hump.yaml", cases / "floods/sheet-flow.yaml", prefix / CASE]
    call(prefix / "bin/thalweg", "verify", *chosen, "--device", "cpu", THALWEG_CPU_LEVEL="x86-64")


def test_a_module_that_the_processor_cannot_run_is_refused(tmp_path):
    prefix = from_tarball(tmp_path)
    run = [prefix / "bin/thalweg", "run", prefix / CASE, "--device", "cpu"]
    error = call(*run, cwd=tmp_path, status=2, THALWEG_CPU_LEVEL="avx").stderr
    assert "THALWEG_CPU_LEVEL is avx, but it was built for x86-64-v4" in error
    (prefix / "lib/thalweg/thalweg-cpu-x86-64.so").unlink()
    error = call("qemu-x86_64", "-cpu", "qemu64", *run, cwd=tmp_path, status=2).stderr
    assert "x86-64-v3 (which this processor lacks)" in error


def test_the_deb_asks_for_its_libraries_but_not_for_mpi_or_a_gpus_runtime():
    needs = call("dpkg-deb", "--field", package("thalweg_*.deb"), "Depends").stdout
    for library in ["gdal", "gomp", "hdf5", "muparser", "netcdf", "png", "yaml-cpp"]:
        assert f"lib{library}" in needs
    assert not re.search("mpi|hip|cuda", needs)
    call("apt-get", "install", "--simulate", package("thalweg_*.deb"))
