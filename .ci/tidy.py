"""Runs clang-tidy over all the C++, but not again over a unit that passed and has not changed.

Usage: tidy.py CACHE_FOLDER
"""

import hashlib
import json
import os
import shlex
import subprocess
import sys
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path

ROOT = Path.cwd()
GPU_DRIVER = [
    "-std=c++17",
    f"-I{ROOT}/kernels",
    "-D__HIP_PLATFORM_AMD__",
    '-DTHALWEG_ARCHITECTURE=""',
]


def units() -> list[tuple[str, list[str]]]:
    """Each file that is compiled, with the flags that bear on how it reads."""
    found = [(f"{ROOT}/kernels/module/gpu_driver.cpp", GPU_DRIVER)]
    modules: dict[tuple[str, ...], list[str]] = {}
    for entry in json.loads((ROOT / "build/compile_commands.json").read_text()):
        words = shlex.split(entry["command"])
        flags = [
            word
            for before, word in zip(words, words[1:], strict=False)
            if word.startswith(("-D", "-I", "-isystem", "-std", "-march", "-fopenmp"))
            or before == "-isystem"
        ]
        if "/kernels/" in entry["file"]:
            modules.setdefault(tuple(flags), []).append(entry["file"])
        else:
            found.append((entry["file"], flags))
    # A module's sources share most of their code, so each module is one unit. They take longest,
    # and start first.
    for number, (module_flags, files) in enumerate(modules.items()):
        whole = ROOT / f"build/kernels/tidy-{number}.cpp"
        whole.write_text("".join(f'#include "{file}"\n' for file in files))
        found.insert(0, (str(whole), list(module_flags)))
    return found


def sources_of(file: str, flags: list[str]) -> list[Path]:
    rule = subprocess.check_output(["c++", "-MM", *flags, file], text=True)
    return [Path(word).resolve() for word in shlex.split(rule.replace("\\\n", " "))[1:]]


def check(file: str, flags: list[str], cache: Path) -> tuple[bool, list[Path]]:
    """Whether the unit is clean, and the files that it covers."""
    sources = sources_of(file, flags)
    parts = [subprocess.check_output(["clang-tidy", "--version"], text=True).split("\n")[0], *flags]
    parts += [path.read_text() for path in [ROOT / ".clang-tidy", *sources]]
    stamp = cache / hashlib.sha1("\0".join(parts).replace(str(ROOT), "").encode()).hexdigest()
    if not stamp.exists():
        command = ["clang-tidy", "--quiet", f"--header-filter={ROOT}/.*", file, "--", *flags]
        result = subprocess.run(command, capture_output=True, text=True)
        if result.returncode != 0:
            print(result.stdout or result.stderr, flush=True)
            return False, sources
        stamp.touch()
    return True, sources


def main() -> int:
    cache = Path(sys.argv[1])
    cache.mkdir(parents=True, exist_ok=True)
    with ThreadPoolExecutor(os.cpu_count()) as pool:
        results = list(pool.map(lambda unit: check(unit[0], unit[1], cache), units()))
    covered = {path for _, sources in results for path in sources}
    tracked = subprocess.check_output(["git", "ls-files", "*.cpp", "*.hpp"], text=True).split()
    unseen = [name for name in tracked if (ROOT / name).resolve() not in covered]
    if unseen:
        print("Not part of any compiled unit:", *unseen)
    clean = sum(passed for passed, _ in results)
    print(f"clang-tidy: {clean} of {len(results)} units are clean")
    return 0 if clean == len(results) and not unseen else 1


if __name__ == "__main__":
    sys.exit(main())
