"""What a configuration chooses to build."""

import re
import shutil

import pytest
from support import ROOT, call

pytestmark = pytest.mark.skipif(not shutil.which("nvcc"), reason="there is no nvcc")


def configure(folder, *options, **more):
    cache = re.search("THALWEG_CACHE:PATH=(.*)", (ROOT / "build/CMakeCache.txt").read_text())[1]
    options = [f"-DTHALWEG_CACHE={cache}", "-DTHALWEG_HIP=OFF", "-DTHALWEG_MPI=OFF", *options]
    result = call("cmake", "-S", ROOT, "-B", folder / "build", *options, **more)
    return " ".join((result.stdout + result.stderr).split())


@pytest.mark.skipif(bool(shutil.which("nvidia-smi")), reason="this machine may have a GPU")
def test_the_demo_leaves_out_a_module_that_cannot_run_and_make_builds_it(tmp_path):
    assert "cuda: not built, this machine has no such" in configure(tmp_path, "--preset=runnable")
    assert "cuda: sm_80," in configure(tmp_path, "--preset=default")


def test_a_kokkos_for_a_gpu_is_enough(tmp_path):
    kokkos = re.search(r"cuda: \S+ Kokkos in (\S+)", configure(tmp_path / "first"))[1]
    (tmp_path / "no-sources/kokkos-sources").mkdir(parents=True)
    for name in ["kokkos", "kokkos-kernels"]:
        (tmp_path / "no-sources/kokkos-sources" / name).mkdir()
    (tmp_path / "no-sources/kokkos-sources/kokkos/CMakeLists.txt").write_text("broken(")
    printed = configure(
        tmp_path, f"-DKokkos_ROOT={kokkos}", f"-DTHALWEG_CACHE={tmp_path}/no-sources"
    )
    assert "cpu: not built, Kokkos could not be built" in printed
    assert f"Kokkos in {kokkos}" in printed


def test_an_architecture_that_the_compiler_lacks_is_refused(tmp_path):
    printed = configure(tmp_path, "-DTHALWEG_CUDA_ARCHITECTURE=sm_80,sm_999", status=1)
    assert "sm_999 is not among those of nvcc" in printed
