#!/usr/bin/env python3
"""Measure the cases of a table in ns-2, and write the figures into the table.

Needs Debian's ns2. A row's other columns are the keys of fetch.tcl, and its files
are relative to the table. Without a CASE, the rows that have no figures are measured.
"""

import argparse
import csv
import shutil
import statistics
import subprocess
import sys
from pathlib import Path

FIGURES = ["accessibility", "accessibility_sd", "latency", "latency_sd", "latency_p50"]
SCRIPT = Path(__file__).resolve().with_name("fetch.tcl")


def run(row: dict[str, str], seed: int, folder: Path, limit: float) -> list[float]:
    """One run's accessibility, mean latency and median latency."""
    keys = [f"{k}={v}" for k, v in row.items() if v and k not in ["case", *FIGURES]]
    command = ["ns", str(SCRIPT), *keys, f"seed={seed}"]
    try:
        done = subprocess.run(
            command,
            cwd=folder,
            capture_output=True,
            text=True,
            timeout=limit,
            check=False,
        )
    except subprocess.TimeoutExpired:
        sys.exit(f"{row['case']}: ns-2 did not end in {limit} s; raise --limit")
    results = [line for line in done.stdout.splitlines() if line.startswith("RESULT ")]
    if not results:
        sys.exit(f"{row['case']}: ns-2 failed:\n{done.stderr[-1000:]}")
    requests, answered, mean, median = results[0].removeprefix("RESULT ").split(",")
    if answered == "0":
        sys.exit(f"{row['case']}: ns-2 answered no request, so there is no latency")
    return [int(answered) / int(requests), float(mean), float(median)]


def measure(
    row: dict[str, str], seeds: int, folder: Path, limit: float
) -> dict[str, str]:
    runs = [run(row, seed, folder, limit) for seed in range(1, seeds + 1)]
    answered, mean, median = zip(*runs)
    figures = [
        statistics.mean(answered),
        statistics.stdev(answered),
        statistics.mean(mean),
        statistics.stdev(mean),
        statistics.mean(median),
    ]
    return {name: f"{figure:.4g}" for name, figure in zip(FIGURES, figures)}


def save(table: Path, rows: list[dict[str, str]]) -> None:
    draft = table.with_suffix(".part")
    with draft.open("w", newline="", encoding="utf-8") as file:
        columns = list(dict.fromkeys([*rows[0], *FIGURES]))
        writer = csv.DictWriter(file, columns, lineterminator="\n")
        writer.writeheader()
        writer.writerows(rows)
    draft.replace(table)


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("table", type=Path)
    parser.add_argument("cases", metavar="CASE", nargs="*", help="measure these again")
    parser.add_argument("--seeds", type=int, default=3)
    parser.add_argument("--limit", type=float, default=1800, help="seconds for one run")
    options = parser.parse_args()
    if not shutil.which("ns"):
        parser.error("ns is not installed; run apt-get install ns2")
    if not options.table.is_file():
        parser.error(f"there is no file {options.table}")
    if options.seeds < 2:
        parser.error("a deviation needs at least 2 seeds")
    with options.table.open(newline="", encoding="utf-8-sig") as file:
        rows = list(csv.DictReader(file, restval=""))
    if not rows or "case" not in rows[0]:
        parser.error("the table needs a column `case` and at least one row")
    if unknown := set(options.cases) - {row["case"] for row in rows}:
        parser.error(f"the table has no case {min(unknown)}")
    for row in rows:
        if row["case"] in options.cases or not (options.cases or row.get("latency")):
            row |= measure(row, options.seeds, options.table.parent, options.limit)
            save(options.table, rows)
            print(row["case"], *(f"{name}={row[name]}" for name in FIGURES), flush=True)


if __name__ == "__main__":
    main()
