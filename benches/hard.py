"""Benchmarks on competition files that take seconds, or defeat most solvers."""

import functools
import statistics
import sys
from collections.abc import Iterator
from pathlib import Path

from formulas import Formula
from harness import DATA, ROOT, SCRATCH, TERNSAT, answers, race, run, show_ratio, show_time, table, tidied
from solving import TIMEOUT, kissat, solve_job

PEERS = ["d4", "ganak", "tididi"]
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
        result = run([sys.executable, ROOT / "benches" / "peer_count.py", peer, path], limit + 1)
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


def against_counters(limit: float) -> None:
    """count against d4, Ganak and tididi on competition files."""
    times: dict[bool, dict[str, list[float | None]]] = {False: {}, True: {}}
    for path, counts, is_projected in files():
        peers = [counts.peer(peer, path, limit) for peer in PEERS]
        best = min((seconds for seconds in peers if seconds is not None), default=None)
        times[is_projected][path.stem] = [counts.ours(path, limit, "--threads", "1"), *peers, best]
    rows = []
    for is_projected, own in times.items():
        rows += [[name, *map(show_time, row)] for name, row in own.items() if (row[0] is None) != (row[-1] is None)]
        counted = [str(len(column) - column.count(None)) for column in zip(*own.values(), strict=True)]
        rows.append([f"counted of {len(own)} {'projected' if is_projected else 'plain'} files", *counted])
    table(f"Competition counts in {limit:g} s", ["File", "ternsat", "d4", "Ganak", "tididi", "Best peer"], rows)


def at_limit(limit: float) -> functools.partial[None]:
    """The suite for one time limit."""
    suite = functools.partial(against_counters, limit)
    suite.__doc__ = f"count against d4, Ganak and tididi on competition files, at {limit:g} s."
    return suite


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
