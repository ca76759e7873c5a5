"""Measures hopsweep beside ns-2 and libCacheSim, and prints the table of docs/performance.md.

    python3 benches/compare.py [PART ...]

Needs Linux, Debian's ns2 and PyPI's libcachesim. Run it on an idle machine; all parts take about 35 minutes.
"""

import csv
import json
import os
import re
import statistics
import subprocess
import sys
import tempfile
import time
from collections.abc import Callable
from concurrent.futures import ProcessPoolExecutor
from dataclasses import dataclass
from pathlib import Path

ROOT = Path(__file__).resolve().parent.parent
TARGET = Path(os.environ.get("CARGO_TARGET_DIR", ROOT / "target"))
HOPSWEEP = TARGET / "release" / "hopsweep"
SCRATCH = tempfile.TemporaryDirectory()
WORK = Path(SCRATCH.name)
DURATION = 6000
SIZES = f"[sweep.sizes]\ncache.size = {[f'{size} kB' for size in range(200, 1401, 200)]}"


@dataclass
class Cost:
    cpu: float
    wall: float
    megabytes: float


@dataclass
class Sweep:
    """Per run, apart from the memory and the wall time."""

    seconds: float
    messages: float
    accessibility: float
    whole: Cost

    @property
    def nanos_per_message(self) -> float:
        return 1e9 * self.seconds / self.messages


def measure(*command: str | Path) -> Cost:
    start = time.monotonic()
    with tempfile.TemporaryFile() as log:
        child = subprocess.Popen(command, cwd=WORK, stdout=log, stderr=log)
        _, status, usage = os.wait4(child.pid, 0)
        if status != 0:
            log.seek(0)
            sys.exit(f"{command} failed:\n{log.read().decode()}")
    return Cost(usage.ru_utime + usage.ru_stime, time.monotonic() - start, usage.ru_maxrss / 1000)


def sweep(experiment: str, seeds: int, threads: int = 1) -> Sweep:
    """The CPU time is that of the whole command, tables included."""
    (WORK / "bench.toml").write_text(f"seeds = {seeds}\n{experiment}\n")
    cost = measure(HOPSWEEP, "run", "bench.toml", "--fresh", "--threads", str(threads))
    with (WORK / "results/bench/runs.csv").open() as file:
        runs = list(csv.DictReader(file))
    messages = statistics.mean(float(run["messages"]) * float(run["requests"]) for run in runs)
    accessibility = statistics.mean(float(run["accessibility"]) for run in runs)
    return Sweep(cost.cpu / len(runs), messages, accessibility, cost)


def fastest(rounds: int, *sweeps: tuple[str, int] | tuple[str, int, int]) -> list[Sweep]:
    """The sweeps take turns, and each counts with its best: other load only ever adds time."""
    tries = [[sweep(*arguments) for arguments in sweeps] for _ in range(rounds)]
    return [min(same, key=lambda tried: tried.whole.wall) for same in zip(*tries, strict=True)]


def scheme(name: str, more: str = "") -> str:
    return f'scheme.name = "{name}"\n{more}'


def row(work: str, measured: str, ratio: str) -> None:
    print(f"| {work} | {measured} | {ratio} |", flush=True)


def against_ns2() -> None:
    simulated = 600
    (WORK / "moves.toml").write_text(f"time.duration = {simulated}\n")
    measure(HOPSWEEP, "inspect", "moves.toml")
    moves = WORK / "results/moves/movement.tcl"
    script = ROOT / "validation/ns2/fetch.tcl"
    command = ("ns", script, f"moves={moves}", "hot=1", "slots=60", f"duration={simulated}")
    aodv = 'network = { link = "csma", routing = "aodv" }'
    works = {
        "`simple` alone": (scheme("simple"), 10),
        "`simple` in a sweep": (scheme("simple", SIZES), 10),
        "`group` alone": (scheme("group"), 10),
        "`group` in a sweep": (scheme("group", SIZES), 10),
        "`benefit` in a sweep": (scheme("benefit", SIZES), 1),
        "`simple` alone on `csma` with `aodv`": (scheme("simple", aodv), 1),
    }
    peers, tries = [], []
    for _ in range(3):
        peers.append(measure(*command).cpu * DURATION / simulated)
        tries.append(fastest(2, *works.values()))
    peer = min(peers)
    row("ns-2.35", f"{peer:.0f} s a run", "1")
    for work, runs in zip(works, zip(*tries, strict=True), strict=True):
        seconds = min(run.seconds for run in runs)
        row(work, f"{1e3 * seconds:.0f} ms a run", f"{peer / seconds:.0f} × ns-2")


def libcachesim_rate(folder: Path) -> float:
    import libcachesim
    import numpy

    # The default requests, in libCacheSim's fastest format, for a cache of 60 items.
    count = 10_000_000
    random = numpy.random.default_rng(1)
    trace = numpy.zeros(count, dtype=[("time", "<u4"), ("item", "<u8"), ("size", "<u4"), ("next", "<i8")])
    hot, cold = random.integers(0, 200, count), random.integers(200, 1000, count)
    trace["item"], trace["size"] = 1 + numpy.where(random.random(count) < 0.8, hot, cold), 10_000
    trace.tofile(folder / "trace.bin")
    rates = []
    for _ in range(10):
        reader = libcachesim.TraceReader(str(folder / "trace.bin"), libcachesim.TraceType.ORACLE_GENERAL_TRACE)
        lru = libcachesim.LRU(600_000, hashpower=12)
        start = time.process_time()
        lru.process_trace(reader)
        rates.append(count / (time.process_time() - start))
    return max(rates)


def against_libcachesim() -> None:
    # In a process of its own, since a child's peak memory starts at its parent's.
    with ProcessPoolExecutor(1) as pool:
        peer = pool.submit(libcachesim_rate, WORK).result()
    subprocess.run(["cargo", "bench", "-q", "--bench", "parts", "--", "cache/lru"], cwd=ROOT, check=True, stdout=sys.stderr)
    saved = TARGET / "criterion/cache/lru/new"
    requests = json.loads((saved / "benchmark.json").read_text())["throughput"]["Elements"]
    samples = json.loads((saved / "sample.json").read_text())
    rate = 1e9 * requests * max(count / took for count, took in zip(samples["iters"], samples["times"], strict=True))
    row("one LRU cache", f"{rate / 1e6:.0f} million requests a second; libCacheSim {peer / 1e6:.0f}", f"{rate / peer:.1f} ×")


def schemes() -> None:
    command = [str(HOPSWEEP), "list", "schemes", "--markdown"]
    names = re.findall(r"^\| `([a-z0-9-]+)` ", subprocess.check_output(command, text=True), re.MULTILINE)
    sweeps = ((scheme(name, 'data.owners = "server"' if name == "hop" else ""), 3) for name in names)
    runs = dict(zip(names, fastest(3, *sweeps), strict=True))
    group = runs["group"]
    for name, run in runs.items():
        per_message = run.nanos_per_message / group.nanos_per_message
        row(f"`{name}`", f"{run.seconds / group.seconds:.1f}", f"{per_message:.1f}")


def threads() -> None:
    grid = f"{SIZES}\nscheme.name = {['simple', 'cache-data', 'zone', 'group']}"
    one, two = (run.whole for run in fastest(4, (grid, 6), (grid, 6, 2)))
    measured = f"{two.wall:.1f} s in {two.megabytes:.0f} MB; {one.wall:.1f} s in {one.megabytes:.0f} MB on one"
    row("4 schemes and 7 cache sizes on two threads", measured, f"{one.wall / two.wall:.2f} × as fast")


def durations() -> None:
    for how, more in [("alone", ""), ("in a sweep", SIZES)]:
        usual, *longer = fastest(2, *((f"time.duration = {times * DURATION}\n{more}", 1) for times in [1, 10, 30]))
        for times, long in zip([10, 30], longer, strict=True):
            memory = f"in {long.whole.megabytes:.0f} MB; the default takes {usual.whole.megabytes:.0f} MB"
            work = f"`group` {how}, {times} times the simulated time"
            row(work, f"{long.seconds:.2f} s a run {memory}", "")


def connected(nodes: int, more: str = "") -> str:
    """`group` in a connected network, with 1500 × 500 m for each 100 nodes."""
    scale = (nodes / 100) ** 0.5
    network = f"network = {{ nodes = {nodes}, width = {1500 * scale}, height = {500 * scale}, range = 150 }}"
    return f'{network}\ndata.size = "500 B"\ntime.duration = 1000\n{more}'


def sizes() -> None:
    for how, more, small, large, seeds in [
        ("alone", "", 128, 129, (50, 50)),
        ("alone", "", 512, 513, (6, 6)),
        ("alone", "", 100, 1000, (100, 3)),
        ("in a sweep", SIZES, 100, 1000, (20, 1)),
    ]:
        runs = fastest(4, (connected(small, more), seeds[0]), (connected(large, more), seeds[1]))
        first, second = (run.nanos_per_message for run in runs)
        work = f"a message at {large} nodes against {small}, {how}"
        row(work, f"{second:.0f} ns against {first:.0f} ns", f"{second / first:.2f} × the time")
    network = "network = { nodes = 10000, width = 15000, height = 5000, range = 125 }"
    run = sweep(f"time.duration = 600\ndata.items = 100000\nrequests.rate = 0.002\n{network}", 1)
    measured = f"{run.seconds:.1f} s in {run.whole.megabytes:.0f} MB; {100 * run.accessibility:.0f} % answered"
    row("`group`, 10,000 nodes, 100,000 items, 600 s, 20 requests a second", measured, "")


def reproduce() -> None:
    for work, flags in [
        ("`reproduce`", []),
        ("`reproduce --robust` after that", ["--robust"]),
        ("`reproduce` with everything stored", []),
    ]:
        cost = measure(HOPSWEEP, "reproduce", *flags)
        row(work, f"{cost.wall:.0f} s; {cost.cpu:.0f} s of CPU time, in {cost.megabytes:.0f} MB", "")


def main() -> None:
    steps: list[Callable[[], None]] = [against_ns2, against_libcachesim, threads, durations, sizes, schemes, reproduce]
    parts = {step.__name__: step for step in steps}
    if not set(sys.argv[1:]) <= parts.keys():
        sys.exit(f"the parts are {', '.join(parts)}")
    subprocess.run(["cargo", "build", "--release", "--locked"], cwd=ROOT, check=True)
    print("| work | measured | ratio |\n| --- | --- | --- |")
    for name in sys.argv[1:] or parts:
        parts[name]()


if __name__ == "__main__":
    main()
