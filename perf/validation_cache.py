"""Keeps each case's report, and the sweep's table, in a folder outside the repository."""

import hashlib
import json
import os
import subprocess
import sys
from pathlib import Path
from typing import Any

from command import ROOT, THALWEG


def default_folder() -> Path:
    return Path(os.environ.get("XDG_CACHE_HOME") or Path.home() / ".cache") / "thalweg/validation"


def digest_of(case: Path) -> str:
    """Of the case file without its comments, which change no result."""
    lines = [line for line in case.read_text().splitlines() if not line.lstrip().startswith("#")]
    return hashlib.sha256("\n".join(lines).encode()).hexdigest()


def report_of(case: Path, folder: Path, rerun: bool) -> Any:
    """From the cache, unless it is to be rerun, is not there, or its file has changed."""
    name = case.relative_to(ROOT)
    kept = folder / name.with_suffix(".json")
    digest = digest_of(case)
    if not rerun and kept.exists():
        report = json.loads(kept.read_text())
        if report["digest"] == digest:
            return report
    print(f"Running {name}", file=sys.stderr)
    command = [str(THALWEG), "verify", str(name), "--json", "--as-printed", "--device", "cpu"]
    result = subprocess.run(command, cwd=ROOT, stdout=subprocess.PIPE)
    if result.returncode not in (0, 1):
        raise SystemExit(f"{name} could not be verified")
    report = json.loads(result.stdout)[0] | {"digest": digest}
    if report["skipped"]:
        raise SystemExit(report["skipped"])
    keep(kept, json.dumps(report))
    return report


def sweep_table(folder: Path, rerun: bool) -> str:
    kept = folder / "sweep.md"
    if rerun or not kept.exists():
        from sweep import greatest_errors  # Only this needs netCDF4.

        keep(kept, greatest_errors())
    return kept.read_text()


def keep(file: Path, text: str) -> None:
    """Whole or not at all, should the script be stopped."""
    file.parent.mkdir(parents=True, exist_ok=True)
    draft = file.with_suffix(".draft")
    draft.write_text(text)
    draft.replace(file)
