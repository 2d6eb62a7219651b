"""Benchmarks of checkpoints, MPI and the schedules."""

import subprocess
from collections.abc import Iterator
from pathlib import Path

from formulas import QUEENS_SOLUTIONS, pairwise_queens
from harness import ROOT, SCRATCH, TERNSAT, Job, finished, race, run, show_time, table

# Naming the messaging layer spares Open MPI a search for network hardware at each start.
MPIRUN = "mpirun --allow-run-as-root --mca pml ob1 --mca btl self,vader --mca oob_tcp_if_include lo -n"
# The simulated network: seconds that a message is on its way, and that a worker takes to send or to read one.
DELAY, SERVICE = 100e-6, 20e-6


def built_with(feature: str) -> Path:
    """Builds the command with an optional feature, apart from the usual one."""
    folder = ROOT / "target" / feature
    build: list[str | Path] = ["cargo", "build", "--quiet", "--release", "--locked", "--target-dir", folder]
    subprocess.run([*build, "--features", feature], cwd=ROOT, check=True)
    return folder / "release" / "ternsat"


def queens(n: int, *command: str | Path) -> Job:
    """Counts queens on one thread, with this command and its options."""
    options = ["count", "queens", str(n), "--engine", "two-phase", "--threads", "1"]
    at = next(at for at, word in enumerate(command) if str(word).endswith("ternsat")) + 1
    return Job([*command[:at], *options, *command[at:]], lambda result: result.stdout == f"{QUEENS_SOLUTIONS[n]}\n")


def checkpoints() -> None:
    """The cost of a checkpoint."""
    SCRATCH.mkdir(parents=True, exist_ok=True)
    plain, saved = finished(
        race([queens(16, TERNSAT), queens(16, TERNSAT, "--checkpoint", SCRATCH / "state")], at_least=7)
    )
    row = ["16 queens", show_time(plain), show_time(saved), f"{100 * (saved / plain - 1):+.1f}%"]
    table("Checkpoints", ["Count", "Without", "With", "Cost"], [row])


def ranks() -> None:
    """Two MPI ranks against one, under each schedule."""
    command = built_with("mpi")
    cases = [
        ("1", "steal", "1"),
        ("2", "steal", "1"),
        ("2", "equal", "1"),
        ("2", "on-demand", "1"),
        ("2", "on-demand", "50"),
    ]
    jobs = [queens(16, *MPIRUN.split(), n, command, "--mpi", "--schedule", s, "--dist-limit", d) for n, s, d in cases]
    times = finished(race(jobs))
    rows = [
        [*case, show_time(seconds), f"{times[0] / seconds:.2f}"] for case, seconds in zip(cases, times, strict=True)
    ]
    table("MPI on 16 queens", ["Ranks", "Schedule", "Dist limit", "Time", "Against one rank"], rows)


def simulation() -> None:
    """The schedules on 8 to 1,024 workers, simulated on an hour of work from measured subtask times."""
    workers, limits = "8,24,64,256,1024", "1,10,100"
    options = [
        "--work",
        "3600",
        "--workers",
        workers,
        "--dist-limits",
        limits,
        "--delay",
        str(DELAY),
        "--service",
        str(SERVICE),
    ]
    total, *lines = run(
        [built_with("simulation"), "simulate", pairwise_queens(16), "--subtasks", "32768", *options], 600
    ).stdout.splitlines()
    print(f"\nThe measured search takes {float(total):.1f} s.")

    def rows() -> Iterator[list[str]]:
        for count in workers.split(","):
            yield [count, *(f"{100 * float(line.split()[3]):.0f}%" for line in lines if line.split()[0] == count)]

    header = ["Workers", "steal", "equal", *(f"on-demand, {limit}" for limit in limits.split(","))]
    table("Simulated efficiency on an hour of work", header, rows())
