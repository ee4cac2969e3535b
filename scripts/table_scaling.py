"""Measure how `exactcg table` scales: the speed-up of --jobs 2, and memory as a family grows.

    python scripts/table_scaling.py [--repeats 3] [--small]

Every run is a fresh process and a fresh file. Run it on an idle machine with two cores or more.
"""

import argparse
import os
import platform
import sqlite3
import statistics
import subprocess
import sys
import tempfile
import time
from contextlib import closing
from dataclasses import dataclass
from pathlib import Path

# One family for the speed-up, then two of which the second has over ten times as many bases.
FULL = (
    "--lmax 4 --order 5 -L 0 1 2",
    "--lmax 7 --order 3 -L 0 1 2",
    "--lmax 20 --order 3 -L 0 1 2",
)
SMALL = ("--lmax 2 --order 4 -L 0", "--lmax 1 --order 3 -L 0", "--lmax 6 --order 3 -L 0")


@dataclass
class Run:
    seconds: float
    peak_mb: float
    file_mb: float
    checksums: list[str]


def build(family: str, jobs: int) -> Run:
    with tempfile.TemporaryDirectory() as folder:
        path = Path(folder, "table.db")
        command = [sys.executable, "-m", "exactcg", "table", *family.split(), "-o", str(path)]
        start = time.perf_counter()
        process = subprocess.Popen([*command, "--jobs", str(jobs)], stdout=subprocess.DEVNULL)
        _, status, usage = os.wait4(process.pid, 0)
        seconds = time.perf_counter() - start
        process.returncode = os.waitstatus_to_exitcode(status)
        if process.returncode:
            sys.exit(f"{' '.join(command)} failed")
        with closing(sqlite3.connect(path)) as db:
            ends = db.execute("SELECT substr(document, -70) FROM bases ORDER BY pattern, L")
            checksums = [end for (end,) in ends]
        peak = usage.ru_maxrss * (1 if sys.platform == "darwin" else 1024)
        return Run(seconds, peak / 1e6, path.stat().st_size / 1e6, checksums)


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__.splitlines()[0])
    parser.add_argument("--repeats", type=int, default=3, help="runs of each timing (default 3)")
    parser.add_argument("--small", action="store_true", help="tiny families, to try the script")
    parser.add_argument("--family", help="the flags of another family for the speed-up")
    args = parser.parse_args()
    timed, *growing = SMALL if args.small else FULL
    timed = args.family or timed
    print(f"{platform.machine()}, {os.cpu_count()} cores, Python {platform.python_version()}\n")

    pairs = [(build(timed, 1), build(timed, 2)) for _ in range(args.repeats)]
    if any(run.checksums != pairs[0][0].checksums for pair in pairs for run in pair):
        sys.exit("the content differs between runs")
    one, two = (statistics.median(run.seconds for run in runs) for runs in zip(*pairs, strict=True))
    print("| family | bases | --jobs 1 | --jobs 2 | speed-up |\n|---|---|---|---|---|")
    count = len(pairs[0][0].checksums)
    print(f"| `{timed}` | {count:,} | {one:.1f} s | {two:.1f} s | {one / two:.2f} |\n")

    print("| family | bases | file | peak memory |\n|---|---|---|---|")
    for family in growing:
        run = build(family, 1)
        count = len(run.checksums)
        print(f"| `{family}` | {count:,} | {run.file_mb:.1f} MB | {run.peak_mb:.0f} MB |")


if __name__ == "__main__":
    main()
