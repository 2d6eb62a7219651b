"""Benchmarks on competition files that take seconds, or defeat most solvers."""

import os
import statistics
import sys
from collections.abc import Iterator
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path

from formulas import Formula
from harness import DATA, ROOT, SCRATCH, TERNSAT, answers, race, run, show_ratio, show_time, table, tidied
from solving import TIMEOUT, kissat, solve_job

# The strongest comes first.
PEERS = ["tididi", "ganak", "d4"]
# The two time limits in seconds, and how many files are worked on at a time, each on a core of its own.
SHORT, LONG = 10, 60
CORES = 2
# A peer's time does not begin until Python has read the file.
BYTES_READ_PER_SECOND = 2e6
# Threads and checkpoints are measured on the files that take one thread between this many seconds.
LONG_ENOUGH = (2, 30)


class Counts:
    """The count of one file. Whoever gives one must agree with the published answer, and with all others."""

    def __init__(self, name: str, published: str) -> None:
        self.name, self.known = name, published

    def check(self, who: str, count: str) -> None:
        """Ends the benchmark if the count is another."""
        self.known = self.known or count
        if count != self.known:
            raise SystemExit(f"{who} counts {count} on {self.name}, not {self.known}")

    def ours(self, path: Path, limit: float, *options: str | Path) -> float | None:
        """The seconds of ternsat."""
        result = run([TERNSAT, "count", path, *options], limit)
        if result.status is None:
            return None
        self.check("ternsat", result.stdout.strip() or result.stderr)
        return result.seconds

    def peer(self, peer: str, path: Path, limit: float) -> float | None:
        """The seconds of the counter alone. A crash counts as a time-out."""
        reading = 1 + path.stat().st_size / BYTES_READ_PER_SECOND
        result = run([sys.executable, ROOT / "benches" / "peer_count.py", peer, path], limit + reading)
        if result.status != 0:
            return None
        count, seconds = result.stdout.split()[-2:]
        self.check(peer, count)
        return float(seconds) if float(seconds) < limit else None


def files() -> Iterator[tuple[Path, Counts, bool]]:
    """Each hard file as all contestants get it, and whether it is projected."""
    for name, row in answers("hard-count").items():
        path = tidied(DATA / "hard-count" / name)
        formula = Formula.read(path)
        yield formula.write(path.name), Counts(name, row["answer"]), formula.shown is not None


def contest(path: Path, counts: Counts) -> list[float | None]:
    """The seconds of ternsat and of each peer. Once a peer has ended, the others get only the short limit."""
    times = [counts.ours(path, LONG, "--threads", "1")]
    for peer in PEERS:
        times.append(counts.peer(peer, path, SHORT if any(times[1:]) else LONG))
    print(path.stem, *map(show_time, times), sep="\t", file=sys.stderr, flush=True)
    return times


def against_counters() -> None:
    """count against tididi, Ganak and d4 on competition files, at 10 s and at 60 s."""
    cores = sorted(os.sched_getaffinity(0))[:CORES]
    paths, counts, are_projected = zip(*files(), strict=True)
    with ThreadPoolExecutor(len(cores), initializer=lambda: os.sched_setaffinity(0, {cores.pop()})) as pool:
        times = [[*own, min(filter(None, own[1:]), default=None)] for own in pool.map(contest, paths, counts)]

    def rows(is_projected: bool) -> Iterator[list[str]]:
        own = [row for row, kind in zip(times, are_projected, strict=True) if kind == is_projected]
        title = f"{len(own)} {'projected' if is_projected else 'plain'}"
        for limit in (SHORT, LONG):
            ended = [str(sum(0 < (seconds or 0) < limit for seconds in column)) for column in zip(*own, strict=True)]
            # Only the first peer has always had the long limit.
            yield [title, f"{limit} s", *(ended if limit == SHORT else [*ended[:2], "", "", ended[-1]])]

    header = ["Files", "Limit", "ternsat", "tididi", "Ganak", "d4", "Any peer"]
    table("Competition files that are counted", header, [*rows(False), *rows(True)])
    lost = [
        [path.stem, show_time(ours), show_time(best)]
        for path, (ours, *_, best) in zip(paths, times, strict=True)
        if best is not None and (ours or LONG) > best
    ]
    table("Competition files on which a peer is faster", ["File", "ternsat", "Best peer"], lost)
    both = [(ours, best) for ours, *_, best in times if ours and best]
    # A peer that was stopped at the short limit might have ended just after it.
    means = [statistics.geometric_mean(min(best, limit) / ours for ours, best in both) for limit in (SHORT, LONG)]
    print(f"\nThe geometric mean ratio on the {len(both)} files that both end is", " to ".join(map(show_ratio, means)))


def threads_and_checkpoints() -> None:
    """Two threads, and a checkpoint, on the competition counts that take some seconds."""
    state, (least, most) = SCRATCH / "state", LONG_ENOUGH

    def rows() -> Iterator[list[str]]:
        gains, costs = [], []
        for path, counts, _ in files():
            one = counts.ours(path, most, "--threads", "1")
            if one is None or one < least:
                continue
            state.unlink(missing_ok=True)
            two = counts.ours(path, 3 * most, "--threads", "2") or 3 * most
            saved = counts.ours(path, 3 * most, "--threads", "1", "--checkpoint", state) or 3 * most
            gains.append(one / two)
            costs.append(saved / one)
            yield [path.stem, show_time(one), show_ratio(gains[-1]), show_ratio(costs[-1])]
        yield ["geometric mean", "", *(show_ratio(statistics.geometric_mean(column)) for column in (gains, costs))]

    header = ["File", "One thread", "Speed on two", "Time with a checkpoint"]
    table("Threads and checkpoints on competition counts", header, rows())


def against_kissat() -> None:
    """solve against Kissat on application files."""

    def rows() -> Iterator[list[str]]:
        totals = [0.0, 0.0]
        for name, row in answers("hard-solve").items():
            path = tidied(DATA / "hard-solve" / name)
            times = [*race([solve_job(path, row["answer"])], TIMEOUT, at_least=1), kissat(path, row["answer"])]
            totals = [total + (seconds or 2 * TIMEOUT) for total, seconds in zip(totals, times, strict=True)]
            yield [path.stem, *map(show_time, times)]
        yield ["total", *map(show_time, totals)]

    table("solve against Kissat on application files", ["File", "ternsat", "Kissat"], rows())
