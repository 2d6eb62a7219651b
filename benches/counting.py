"""Benchmarks of `count` and `all` with no options but `--threads 1`."""

import shutil
import statistics
import sys
from collections.abc import Callable, Iterator
from pathlib import Path

from cube_engines import count_job
from formulas import Formula, dimacs
from harness import (
    DATA,
    ROOT,
    TERNSAT,
    Job,
    Run,
    answers,
    finished,
    race,
    run,
    scratch_file,
    show_ratio,
    show_time,
    table,
    with_peak_memory,
)

TIMEOUT = 20
PEERS = ["d4", "ganak", "tididi"]
LISTED = [
    "uf200-01",
    "flat75-1",
    "flat100-1",
    "ais10",
    "ii8a1",
    "jnh1",
    "par16-1-c",
    "BMS_k3_n100_m429_0",
    "CBS_k3_n100_m403_b10_0",
    "rnd3sat-diff-30-0",
    "s298_3_2",
    "blasted_case47",
]


def public_files() -> Iterator[tuple[Path, int]]:
    """Each public file as it is, and its count."""
    return ((DATA / "count" / name, int(row["answer"])) for name, row in answers("count").items())


def peer_seconds(peer: str, path: Path, answer: int) -> float | None:
    """The seconds of the counter alone. A wrong answer or a crash is reported, and counts as a time-out."""
    result = run([sys.executable, ROOT / "benches" / "peer_count.py", peer, path], TIMEOUT + 1)
    words = result.stdout.split()[-2:]
    if result.status == 0 and words[0] == str(answer):
        return float(words[1]) if float(words[1]) < TIMEOUT else None
    if result.status is not None:
        print(f"{peer} fails on {path.name}: {result.stderr[-200:] or words}", file=sys.stderr)
    return None


def against_counters() -> None:
    """count against d4, Ganak and tididi on every public file."""
    times: dict[str, list[float | None]] = {}
    for path, answer in public_files():
        tidy = Formula.read(path).write(path.name)
        ours = race([count_job(path, answer, "--threads", "1")], TIMEOUT, at_least=1, seconds=0.2)
        peers = [peer_seconds(peer, tidy, answer) for peer in PEERS]
        times[path.stem] = [*ours, *peers, min((seconds for seconds in peers if seconds), default=None)]
    columns = list(zip(*times.values(), strict=True))
    totals = [sum(seconds or 2 * TIMEOUT for seconds in column) for column in columns]
    hard = {name: row for name, row in times.items() if min(row[0] or TIMEOUT, 1) + (row[-1] or TIMEOUT) > 0.7}
    rows = [[name, *map(show_time, row)] for name, row in hard.items()]
    rows.append([f"total of all {len(times)} files", *map(show_time, totals)])
    rows.append(["time-outs", *(str(column.count(None)) for column in columns)])
    rows.append(["ratio", *(f"{total / totals[0]:.1f}" for total in totals)])
    table("count against other counters", ["File", "ternsat", "d4", "Ganak", "tididi", "Best peer"], rows)


def piped(command: list[str | Path], lines: int) -> Job:
    """A command whose output goes through a pipe to `wc`, which must see this many lines or a few more."""
    script = '"$@" | wc -l'
    return Job(["sh", "-c", script, "sh", *command], lambda result: lines <= int(result.stdout) <= lines * 99 + 99)


def with_tabular(formula: Formula, answer: int) -> tuple[int, Job] | None:
    """The rows of TabularAllSAT and its job, if it is on the PATH and ends in time."""
    if not shutil.which("tabularallsat"):
        return None
    header, body = dimacs(formula.variables, formula.clauses).split("\n", 1)
    if formula.shown is not None:
        header += f" {len(formula.shown)}\nc p show {' '.join(map(str, formula.shown))}"
    command: list[str | Path] = ["tabularallsat", "-q", scratch_file("tabular.cnf", f"{header}\n{body}")]
    result = run(command, 6 * TIMEOUT)
    if result.status is None:
        return None
    rows, _, count = result.stdout.partition("s MODEL COUNT\n")
    if count.strip() != str(answer):
        raise SystemExit(f"TabularAllSAT counts {count.strip()}, not {answer}: {result.stderr}")
    # Its rows can differ from run to run.
    job = Job(["sh", "-c", '"$@" | tail -n 1', "sh", *command], lambda result: result.stdout == f"{answer}\n")
    return rows.count("\n"), job


def listing() -> None:
    """all against clasp, and TabularAllSAT if it is on the PATH, printing to a pipe."""

    def rows() -> Iterator[list[str]]:
        ratios, tabular_ratios = [], []
        for path, answer in public_files():
            if path.stem not in LISTED:
                continue
            formula = Formula.read(path)
            ours: list[str | Path] = [TERNSAT, "all", path, "--threads", "1"]
            cubes = run(ours, TIMEOUT).stdout.splitlines()
            if sum(2 ** cube.count("-") for cube in cubes) != answer:
                raise SystemExit(f"the cubes of {path.name} do not add up to {answer}")
            clasp: list[str | Path] = ["clasp", "-n0", "--configuration=frumpy", formula.write(path.name, "c project")]
            clasp += [] if formula.shown is None else ["--parse-ext", "--project"]
            tabular = with_tabular(formula, answer)
            jobs = [piped(ours, len(cubes)), piped(clasp, answer), *([tabular[1]] if tabular else [])]
            times = finished(race(jobs, at_least=1, seconds=1))
            ratios.append(times[1] / times[0])
            row = [path.stem, f"{len(cubes):,}", show_time(times[0]), show_time(times[1]), show_ratio(ratios[-1])]
            if tabular:
                tabular_ratios.append(times[2] / times[0])
                row += [f"{tabular[0]:,}", show_time(times[2]), show_ratio(tabular_ratios[-1])]
            yield row
        means = [show_ratio(statistics.geometric_mean(column)) if column else "" for column in (ratios, tabular_ratios)]
        yield ["geometric mean", "", "", "", means[0], "", "", means[1]]

    header = ["File", "Rows", "ternsat", "clasp", "Ratio", "TabularAllSAT's rows", "TabularAllSAT", "Ratio"]
    table("all against clasp and TabularAllSAT", header, rows())


def choice() -> None:
    """auto against the best of our own engines, on the files where it takes over 0.1 s."""

    def is_answer_or_stop(answer: int, verb: str) -> Callable[[Run], bool]:
        return lambda result: result.status == 3 or result.stdout == (f"{answer}\n" if verb == "count" else "")

    def rows() -> Iterator[list[str]]:
        for verb, engines in [("count", ["two-phase", "components", "cdcl"]), ("all", ["two-phase", "cdcl"])]:
            for path, answer in public_files():
                if verb == "all" and answer > 20_000_000:
                    continue
                command: list[str | Path] = [
                    TERNSAT,
                    verb,
                    path,
                    "--threads",
                    "1",
                    *(["-o", "/dev/null"] * (verb == "all")),
                ]
                is_right = is_answer_or_stop(answer, verb)
                [auto] = race([Job(command, is_right)], TIMEOUT, at_least=1, seconds=0.3)
                if auto and auto > 0.1:
                    # An engine that takes longer than auto is not the best, so it is stopped there.
                    jobs = [Job([*command, "--engine", e, "--timeout", f"{1.2 * auto}"], is_right) for e in engines]
                    best, engine = min(zip(finished(race(jobs, at_least=1, seconds=0.3)), engines, strict=True))
                    shown = engine if best < 1.2 * auto else "none is faster"
                    yield [f"`{verb}` {path.stem}", show_time(auto), shown, f"{auto / min(best, auto):.1f}"]

    table("auto against the best engine", ["Task", "auto", "Best engine", "auto / best"], rows())


def scaling() -> None:
    """count on independent copies of the largest public file."""
    path, answer = max(public_files(), key=lambda entry: entry[0].stat().st_size)
    sys.set_int_max_str_digits(0)

    def rows() -> Iterator[list[str]]:
        for copies in [1, 10, 100]:
            job = count_job(Formula.read(path).copies(copies).write("copies.cnf"), answer**copies, "--threads", "1")
            yield [str(copies), show_time(race([job])[0]), f"{with_peak_memory(job)[1]:.0f} MB"]

    table(f"Copies of {path.stem}", ["Copies", "Time", "Peak memory"], rows())


def flat_listing() -> None:
    """The time and memory of listing with clause learning, as the cubes get more."""
    path = DATA / "count" / "flat150-1.cnf"

    def rows() -> Iterator[list[str]]:
        for cubes in [100_000, 1_000_000, 10_000_000]:
            options = ["--engine", "cdcl", "--threads", "1", "--limit", str(cubes), "-o", "/dev/null"]
            result, peak = with_peak_memory(Job([TERNSAT, "all", path, *options], lambda result: result.status == 3))
            yield [f"{cubes:,}", f"{result.seconds / cubes * 1e9:.0f} ns", f"{peak:.1f} MB"]

    table("Listing flat150-1 with cdcl", ["Cubes", "Time for each", "Peak memory"], rows())
