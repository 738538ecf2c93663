"""Time and memory of `mixinv solve` on a large file: `python benchmarks/million_rows.py`.

It solves a quarter, a half and all of the rows, each in a new process, on Linux or macOS. The
exit status is 1 if memory reaches 2 GB, the time a row grows, or a row is missing or unsolved.
"""

import argparse
import multiprocessing
import os
import subprocess
import sys
import tempfile
from pathlib import Path

MOST_MEGABYTES = 2000
MOST_GROWTH = 1.5  # in the time a row, from the smallest file to the largest


def write_items(path: Path, count: int) -> None:
    """Labelled items with three lead-time components and a fill rate."""
    from solver import plain_items, with_crashing

    items = with_crashing(plain_items(count)).dropna(axis="columns").round(4)
    items.insert(0, "item", [f"part-{number:07}" for number in range(count)])
    items.assign(supplier="Northgate, Leeds").to_csv(path, index=False)


def measure(source: Path, target: Path) -> tuple[float, float]:
    """CPU seconds and peak megabytes of one run."""
    command = [sys.executable, "-m", "mixinv", "solve", str(source), "-o", str(target)]
    with subprocess.Popen(command) as process:
        _, status, usage = os.wait4(process.pid, 0)
    if status:
        raise SystemExit(f"mixinv solve exited with {os.waitstatus_to_exitcode(status)}")
    peak_bytes = usage.ru_maxrss * (1 if sys.platform == "darwin" else 1024)
    return usage.ru_utime + usage.ru_stime, peak_bytes / 1e6


def main() -> int:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--rows", type=int, default=1_000_000)
    rows = parser.parse_args().rows
    per_row, failed = [], False
    print(f"{'rows':>10}{'file MB':>10}{'CPU s':>8}{'us a row':>10}{'peak MB':>10}")
    with tempfile.TemporaryDirectory() as folder:
        source, target = Path(folder, "items.csv"), Path(folder, "policies.csv")
        for count in (rows // 4, rows // 2, rows):
            # Elsewhere, because a child's peak memory starts from that of its parent.
            with multiprocessing.Pool(1) as pool:
                pool.apply(write_items, (source, count))
            seconds, megabytes = measure(source, target)
            with target.open("rb") as file:
                failed |= sum(b",ok," in line for line in file) != count
            failed |= megabytes >= MOST_MEGABYTES
            per_row.append(seconds / count * 1e6)
            size = source.stat().st_size / 1e6
            print(f"{count:10,}{size:10,.0f}{seconds:8.1f}{per_row[-1]:10.1f}{megabytes:10,.0f}")
    return int(failed or per_row[-1] > MOST_GROWTH * per_row[0])


if __name__ == "__main__":
    raise SystemExit(main())
