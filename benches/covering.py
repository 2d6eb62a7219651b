"""Benchmarks of minimum covers."""

import random
import sys
from collections.abc import Iterator
from pathlib import Path

from harness import DATA, ROOT, TERNSAT, Job, answers, checked, race, run, scratch_file, show_time, table

TIMEOUT = 20
# Nobody proves these within the time-out.
OUT_OF_REACH = ["scpclr10.txt", "scpcyc06.txt", "steiner81.txt"]


def against_solvers() -> None:
    """solve cover against HiGHS and CP-SAT."""

    def peer(name: str, path: Path, cost: str) -> float | None:
        command: list[str | Path] = [sys.executable, ROOT / "benches" / "peer_cover.py", name, path]
        result = checked(Job(command, lambda result: result.stdout.split()[:1] == [cost]), TIMEOUT)
        return None if result.status is None else float(result.stdout.split()[1])

    def row(path: Path, cost: str) -> list[str]:
        command: list[str | Path] = [TERNSAT, "solve", "cover", path, "--threads", "1"]
        [ours] = race(
            [Job(command, lambda result: result.stdout.startswith(f"cost: {cost} (optimal)"))], TIMEOUT, seconds=0.3
        )
        peers = [peer(name, path, cost) for name in ["highs", "cp-sat"]]
        ratio = f"{min(seconds for seconds in peers if seconds) / ours:.1f}" if ours and any(peers) else ""
        return [path.stem, show_time(ours), *map(show_time, peers), ratio]

    files = {name: entry["answer"] for name, entry in answers("cover").items() if name not in OUT_OF_REACH}
    rows = (row(DATA / "cover" / name, cost) for name, cost in files.items())
    table("Covers against HiGHS and CP-SAT", ["File", "ternsat", "HiGHS", "CP-SAT", "Ratio to the faster"], rows)


def schedules() -> None:
    """All minimum covers of a random table of 32 columns and 256 rows, under each schedule and bound."""
    draw = random.Random(1)
    lines = [",".join(str(int(draw.random() < 0.25)) for _ in range(32)) for _ in range(256)]
    command: list[str | Path] = [TERNSAT, "all", "cover", scratch_file("random.csv", "\n".join(lines))]
    covers = sorted(run(command, TIMEOUT).stdout.splitlines())
    print(f"\nThe table has {len(covers)} minimum covers of {len(covers[0].split())} columns.")

    def seconds(*options: str) -> str:
        job = Job([*command, *options], lambda result: sorted(result.stdout.splitlines()) == covers)
        return show_time(race([job], at_least=1, seconds=0.5)[0])

    def rows() -> Iterator[list[str]]:
        for engine, schedule, threads in [
            ("dif", "equal", "1"),
            *(("dif", s, "2") for s in ["equal", "on-demand", "steal"]),
            ("auto", "steal", "1"),
        ]:
            options = ["--engine", engine, "--schedule", schedule, "--threads", threads, "--share-bound"]
            yield [engine, schedule, threads, *(seconds(*options, bound) for bound in ["off", "workers", "all"])]

    table("Schedules and bounds", ["Engine", "Schedule", "Threads", "Bound `off`", "`workers`", "`all`"], rows())
