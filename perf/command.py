"""What the scripts in this folder share: the built command, and a Markdown table."""

import json
import os
import subprocess
from collections.abc import Iterable, Sequence
from pathlib import Path
from typing import Any

ROOT = Path(__file__).resolve().parent.parent
THALWEG = ROOT / "build/bin/thalweg"
EMULATOR = ROOT / "build/tests/cuda_emulator/libcudart.so.13"


def emulated(switches: str = "") -> dict[str, str]:
    """The environment in which the CUDA module runs under the emulator."""
    if not EMULATOR.exists():
        raise SystemExit("The emulator is not built: run `make test-cuda` first")
    return os.environ | {"LD_PRELOAD": str(EMULATOR), "CUDA_EMULATOR": switches}


def set_options(settings: Iterable[str]) -> list[str]:
    return [word for setting in settings for word in ("--set", setting)]


def run_words(
    case: str, folder: Path, threads: int, settings: Iterable[str], program: Path = THALWEG
) -> list[str]:
    """The command line of a run on the CPU."""
    command = [str(program), "run", case, "--out", str(folder), "--overwrite", "--quiet"]
    command += ["--device", "cpu", "--threads", str(threads), *set_options(settings)]
    return command + set_options(["output.checkpoint_every=never"])


def run(
    case: str, folder: Path, threads: int, settings: Iterable[str], program: Path = THALWEG
) -> Any:
    """The summary of a run on the CPU, with its peak memory."""
    command = run_words(case, folder, threads, settings, program)
    _, status, usage = os.wait4(subprocess.Popen(command, cwd=ROOT).pid, 0)
    if status != 0:
        raise SystemExit(f"Thalweg failed on {case}")
    return json.loads((folder / "summary.json").read_text()) | {"bytes": 1024 * usage.ru_maxrss}


def verify(case: str, settings: Iterable[str] = ()) -> Any:
    """The reports of `thalweg verify` on the CPU, whether or not the limits are met."""
    command = [str(THALWEG), "verify", case, "--json", "--device", "cpu", *set_options(settings)]
    result = subprocess.run(command, cwd=ROOT, stdout=subprocess.PIPE)
    if result.returncode > 1:
        raise SystemExit(f"{case} could not be verified")
    return json.loads(result.stdout)


def table(header: Sequence[str], rows: Iterable[Sequence[str]]) -> str:
    lines = [header, ["---"] * len(header), *rows]
    return "".join(f"| {' | '.join(line)} |\n" for line in lines)
