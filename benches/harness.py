"""Times whole processes, checks what they print, and lays the figures out as tables."""

import csv
import lzma
import os
import signal
import statistics
import subprocess
import threading
import time
from collections.abc import Callable, Iterable, Sequence
from dataclasses import dataclass
from pathlib import Path

ROOT = Path(__file__).resolve().parent.parent
TERNSAT = str(ROOT / "target" / "release" / "ternsat")
DATA = Path(os.environ.get("TERNSAT_DATA", ROOT.parent / "shared" / "data"))
SCRATCH = ROOT / "target" / "bench"

# A command is repeated until it has run this long in all, or this often.
REPEAT_SECONDS = 2.0
MAX_REPEATS = 25


@dataclass(frozen=True)
class Run:
    """One finished process. A process that timed out has no status."""

    seconds: float
    status: int | None
    stdout: str
    stderr: str


@dataclass(frozen=True)
class Job:
    """A command, and the test that its answer must pass."""

    command: Sequence[str | Path]
    is_right: Callable[[Run], bool]
    stdin: Path = Path(os.devnull)


def run(command: Sequence[str | Path], timeout: float, stdin: Path = Path(os.devnull)) -> Run:
    """Runs a command once, and kills it and its children at the time-out."""
    started = time.perf_counter()
    pipe = subprocess.PIPE
    with (
        stdin.open() as source,
        subprocess.Popen(command, stdin=source, stdout=pipe, stderr=pipe, start_new_session=True) as process,
    ):
        # Popen's own time-out polls, which would add up to a millisecond to short runs.
        timer = threading.Timer(timeout, os.killpg, (process.pid, signal.SIGKILL))
        timer.start()
        try:
            stdout, stderr = process.communicate()
        except BaseException:
            os.killpg(process.pid, signal.SIGKILL)
            raise
        finally:
            seconds = time.perf_counter() - started
            timer.cancel()
    status = None if seconds >= timeout else process.returncode
    return Run(seconds, status, stdout.decode(errors="replace"), stderr.decode(errors="replace"))


def checked(job: Job, timeout: float) -> Run:
    """Runs a job once. A wrong answer ends the benchmark."""
    result = run(job.command, timeout, job.stdin)
    if result.status is not None and not job.is_right(result):
        command = " ".join(map(str, job.command))
        raise SystemExit(f"wrong answer from {command}:\n{result.stdout[-500:]}{result.stderr[-500:]}")
    return result


def race(
    jobs: Sequence[Job], timeout: float = 120, at_least: int = 3, seconds: float = REPEAT_SECONDS
) -> list[float | None]:
    """The median seconds of each job, run in turns so that drift hits all alike; None for a time-out."""
    times: list[list[float]] = [[] for _ in jobs]
    timed_out = [False] * len(jobs)
    for turn in range(MAX_REPEATS):
        for number, job in enumerate(jobs):
            if not timed_out[number] and (turn < at_least or sum(times[number]) < seconds):
                result = checked(job, timeout)
                times[number].append(result.seconds)
                timed_out[number] = result.status is None
    return [None if late else statistics.median(runs) for late, runs in zip(timed_out, times, strict=True)]


def finished(times: Sequence[float | None]) -> list[float]:
    """The times of a race in which nobody may time out."""
    if None in times:
        raise SystemExit("a run timed out")
    return [seconds for seconds in times if seconds is not None]


def with_peak_memory(job: Job, timeout: float = 120) -> tuple[Run, float]:
    """Runs a job once, and gives its peak resident memory in megabytes, as GNU time reports it."""
    result = checked(Job(["/usr/bin/time", "-f", "%M", *job.command], job.is_right), timeout)
    return result, int(result.stderr.split()[-1]) * 1024 / 1e6


def answers(folder: str) -> dict[str, dict[str, str]]:
    """The rows of a data folder's answers.tsv, by file name."""
    with (DATA / folder / "answers.tsv").open(newline="") as table:
        return {row["file"]: row for row in csv.DictReader(table, delimiter="\t")}


def scratch_file(name: str, text: str) -> Path:
    """Writes an input for the benchmark."""
    SCRATCH.mkdir(parents=True, exist_ok=True)
    path = SCRATCH / name
    path.write_text(text)
    return path


def tidied(path: Path) -> Path:
    """An unpacked copy without SATLIB's trailer, which the peers refuse. Every contestant gets it."""
    data = lzma.decompress(path.read_bytes()) if path.suffix == ".xz" else path.read_bytes()
    text = data.decode(errors="replace").replace("\r", "").split("\n%")[0]
    return scratch_file(path.name.removesuffix(".xz"), text.rstrip() + "\n")


def show_time(seconds: float | None) -> str:
    """A time with its unit."""
    if seconds is None:
        return "time-out"
    return f"{seconds * 1000:.1f} ms" if seconds < 1 else f"{seconds:.2f} s"


def show_ratio(ratio: float) -> str:
    """Three significant digits, and 1,290 rather than 1.29e+03."""
    rounded = float(f"{ratio:.3g}")
    return f"{rounded:,g}"


def table(title: str, header: Sequence[str], rows: Iterable[Sequence[str]]) -> None:
    """Prints a Markdown table, each row as soon as it has been measured."""
    print(f"\n### {title}\n\n| {' | '.join(header)} |\n|---|{'--:|' * (len(header) - 1)}", flush=True)
    for row in rows:
        print(f"| {' | '.join(row)} |", flush=True)
