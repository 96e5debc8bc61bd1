"""Gets the benchmark data in data-origins.txt into a folder, and checks every file's SHA-256."""

import argparse
import hashlib
import http.client
import io
import sys
import urllib.error
import urllib.parse
import urllib.request
import zipfile
from collections.abc import Callable, Iterator
from pathlib import Path
from typing import NamedTuple

Download = Callable[[str], bytes]


class Source(NamedTuple):
    name: str
    checksum: str
    path: str
    """As in REPOSITORY/COMMIT/PATH."""


def sources() -> Iterator[Source]:
    origin = ""
    for line in Path(__file__).with_name("data-origins.txt").read_text().splitlines():
        if line.startswith("["):
            origin = "/".join(line.strip("[]").split())
        elif line and not line.startswith("#"):
            checksum, name, path = line.split()
            yield Source(name, checksum, f"{origin}/{path}")


def as_table(header: str, rows: list[list[str]]) -> bytes:
    return "".join(f"{line}\n" for line in [header, *map(",".join, rows)]).encode()


def merewether_terrain(download: Download, path: str) -> bytes:
    return zipfile.ZipFile(io.BytesIO(download(path))).read("topography1.asc")


def muncie_inflow(download: Download, path: str) -> bytes:
    """HEC-RAS gives a count, and then the hourly flows in fields of 8 letters, 10 to a line."""
    count, *lines = download(path).decode().split("Flow Hydrograph=")[1].splitlines()
    flows = [lines[hour // 10][hour % 10 * 8 :][:8].strip() for hour in range(int(count))]
    return as_table("time_h,flow_cfs", [[str(hour), flow] for hour, flow in enumerate(flows)])


def obstacle_depths(download: Download, path: str) -> bytes:
    """A DPlot file for each gauge. The measured series is its first, with its length on line 4."""
    gauges = []
    for number in range(1, 8):
        lines = download(f"{path}/p{number}.txt").decode("latin-1").splitlines()
        gauges.append([line.split(",") for line in lines[4 : 4 + int(lines[3])]])
    rows = [[time, *(gauge[row][1] for gauge in gauges)] for row, (time, _) in enumerate(gauges[0])]
    return as_table("t_s,G2_m,G4_m,G8_m,G10_m,G11_m,G13_m,G20_m", rows)


def lisflood_depths(download: Download, path: str) -> bytes:
    """Of LISFLOOD-FP's rows, one a minute, those at regular times and those round each arrival."""
    minutes = {*range(5, 81, 5), 90, 100, 110, *range(120, 241, 20), 245, *range(250, 301, 10)}
    minutes |= {9, 11, 16, 17, 31, 46, 61, 62, 66, 67}
    lines = download(path).decode().split("Time; stages 1 to 6")[1].splitlines()
    rows = [row for row in map(str.split, lines) if len(row) == 7]
    header = ",".join(["t_s", *(f"p{point}_depth_m" for point in range(1, 7))])
    return as_table(header, [row for row in rows if round(float(row[0]) / 60) in minutes])


EXTRACTED = {
    "merewether/topography1.asc": merewether_terrain,
    "muncie_1d/inflow.csv": muncie_inflow,
    "triangular_obstacle/gauge_depths.csv": obstacle_depths,
    "uk_ea_test4/lisflood_dg2_5m_depths.csv": lisflood_depths,
}


def get(source: Source, folder: Path, download: Download) -> bool:
    """Returns False if the file was there already. One that differs is never replaced."""
    file = folder / source.name
    if file.exists():
        if hashlib.sha256(file.read_bytes()).hexdigest() != source.checksum:
            raise ValueError(f"{file} differs from the original; move it away to get that")
        return False
    extract = EXTRACTED.get(source.name)
    content = extract(download, source.path) if extract else download(source.path)
    if hashlib.sha256(content).hexdigest() != source.checksum:
        raise ValueError(f"what came from {source.path} has the wrong checksum, and was not saved")
    file.parent.mkdir(parents=True, exist_ok=True)
    partial = file.with_name(file.name + ".partial")
    partial.write_bytes(content)
    partial.replace(file)
    return True


def downloader(mirror: str) -> Download:
    base = mirror.rstrip("/") if "://" in mirror else Path(mirror).resolve().as_uri()

    def download(path: str) -> bytes:
        address = f"{base}/{urllib.parse.quote(path)}"
        try:
            with urllib.request.urlopen(address, timeout=60) as response:
                return bytes(response.read())
        except urllib.error.HTTPError as error:
            raise OSError(f"{address}: {error}") from error
        except (OSError, http.client.HTTPException) as error:
            if address.startswith("file:"):
                raise
            # Every other file would wait for the same silence.
            raise SystemExit(f"error: {address}: {error}; run this again to go on") from error

    return download


def main() -> int:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("folder", type=Path)
    parser.add_argument(
        "--mirror",
        default="https://raw.githubusercontent.com",
        help="an address or a folder that has each file as OWNER/REPOSITORY/COMMIT/PATH",
    )
    arguments = parser.parse_args()
    download = downloader(arguments.mirror)
    new = kept = failed = 0
    for source in sources():
        try:
            if get(source, arguments.folder, download):
                print(source.name, flush=True)
                new += 1
            else:
                kept += 1
        except (OSError, ValueError, LookupError, zipfile.BadZipFile) as error:
            print(f"error: {source.name}: {error}", file=sys.stderr)
            failed += 1
    print(f"{arguments.folder}: {new} files are new, {kept} were there, {failed} failed")
    return 1 if failed else 0


if __name__ == "__main__":
    sys.exit(main())
