"""A lab of 100,000 samples, against one a tenth of its size: ./dev bench."""

import os
import platform
import statistics
import sys
import tempfile
import time
import tracemalloc
from argparse import ArgumentParser
from pathlib import Path

from lims.runtime.lab import open_lab

SLOWEST_MS, MOST_GROWTH, MOST_IDLE_MB = 150, 2, 300


def ledger_walk() -> None:
    from lims.core import ledger
    from lims.core.models import LedgerEntry

    start = time.perf_counter()
    assert not list(ledger.breaks())
    seconds = time.perf_counter() - start
    tracemalloc.start()
    list(ledger.breaks())
    peak = tracemalloc.get_traced_memory()[1] / 2**20
    tracemalloc.stop()
    print(f"  the ledger's {LedgerEntry.objects.count():,} entries verify in {seconds:.0f} s and {peak:.0f} MB")


def measure(samples: int, seconds: int) -> bool:
    from benchmarks import load, pages, served
    from benchmarks.big_lab import BigLab
    from lims.core.jobs.queue import run_unfinished
    from qc.models import Figure

    lab, timings = BigLab(), []
    for size in (samples // 10, samples):
        lab.grow_to(size)
        print(f"{size:,} samples, {Figure.objects.filter(part='results').count():,} results", flush=True)
        with served.serving() as (address, server):
            timings.append(pages.time_pages(address))
            time.sleep(6)
            idle = server.memory_info().rss / 2**20
        print(f"  the server, idle after serving every page, holds {idle:.0f} MB")
        ledger_walk()

    small, large = timings
    print(f"\n{'page':22}{'p95, ms':>16}{'median, ms':>16}{'queries':>12}")
    missed = idle > MOST_IDLE_MB
    for name, (p95, median, queries) in large.items():
        tenth = small[name]
        misses = p95 > SLOWEST_MS or median > MOST_GROWTH * tenth.median_ms or queries > tenth.queries
        missed |= misses
        figures = f"{tenth.p95_ms:9.0f} →{p95:5.0f}{tenth.median_ms:9.0f} →{median:5.0f}{tenth.queries:7} →{queries:3}"
        print(f"{name:22}{figures}{'  missed' * misses}", flush=True)

    with served.serving() as (address, _):
        times, errors = load.many_users(address, seconds)
    print(f"\n{load.USERS} users for {seconds} s: {len(times)} requests, {len(errors)} errors", *errors[:5], sep="\n  ")
    print(
        f"  median {statistics.median(times) * 1000:.0f} ms, p95 {statistics.quantiles(times, n=20)[-1] * 1000:.0f} ms"
    )
    run_unfinished()
    one, two = map(load.with_workers, (1, 2))
    print(f"{load.JOBS} batches: {one:.1f} s with one worker, {two:.1f} s with two, {one / two:.2f} times as fast")
    return not (missed or errors)


def main() -> int:
    parser = ArgumentParser(prog="./dev bench", description=__doc__)
    parser.add_argument("--samples", type=int, default=100_000, help="at least 50000 (default: %(default)s)")
    parser.add_argument("--seconds", type=int, default=120, help="of many users (default: %(default)s)")
    arguments = parser.parse_args()
    print(f"{platform.platform()}, {os.cpu_count()} cores")
    with tempfile.TemporaryDirectory() as folder, open_lab(Path(folder), scratch=True):
        return int(not measure(arguments.samples, arguments.seconds))


if __name__ == "__main__":
    sys.exit(main())
