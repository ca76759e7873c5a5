"""Finds the runs of a built-in experiment, and makes them if there are none."""

import os
import shutil
import subprocess
from pathlib import Path

import polars as pl

PROJECT = Path(__file__).resolve().parent.parent
RESULTS = Path(os.environ.get("HOPSWEEP_RESULTS", PROJECT / "results"))


def program() -> list[str]:
    """$HOPSWEEP, an installed hopsweep, or this project through cargo."""
    if found := os.environ.get("HOPSWEEP") or shutil.which("hopsweep"):
        return [found]
    if shutil.which("cargo") is None:
        raise SystemExit("Install hopsweep, or set HOPSWEEP to where it is.")
    print("Running hopsweep through cargo. Its first build takes some minutes.")
    manifest = str(PROJECT / "Cargo.toml")
    return ["cargo", "run", "--quiet", "--release", "--manifest-path", manifest, "--"]


def load(experiment: str) -> pl.DataFrame:
    """A row per run: of the full experiment if it was run, and else of a quick one."""
    full = RESULTS / experiment / "runs.parquet"
    if full.exists():
        return pl.read_parquet(full)
    print(
        "These are quick runs: they show that the notebook works, and are no preview "
        f"of the results. `hopsweep reproduce {experiment}` makes full ones."
    )
    quick = RESULTS / f"{experiment}-quick" / "runs.parquet"
    if not quick.exists():
        arguments = ["reproduce", experiment, "--quick", "--out", str(RESULTS)]
        call = subprocess.run(
            program() + arguments, capture_output=True, text=True, check=False
        )
        if call.returncode != 0:
            raise SystemExit(call.stderr)
    return pl.read_parquet(quick)
