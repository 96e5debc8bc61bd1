"""What the scripts in this folder share: the built command, and a Markdown table."""

import json
import subprocess
from collections.abc import Iterable, Sequence
from pathlib import Path
from typing import Any

ROOT = Path(__file__).resolve().parent.parent
THALWEG = ROOT / "build/bin/thalweg"


def set_options(settings: Iterable[str]) -> list[str]:
    return [word for setting in settings for word in ("--set", setting)]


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
