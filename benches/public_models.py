"""Public MiniZinc models under a time limit, beside Chuffed."""

import os
import shutil
import subprocess
import sys
from collections import Counter
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from itertools import permutations
from pathlib import Path

from flattening import Answer, flattened
from harness import TERNSAT, answers, run, show_time, table

LIMIT = 8
# The solvers keep the limit themselves, so that they print their best solution. One that ignores it is killed.
KILL_AFTER = 2 * LIMIT
COMMANDS = {"ternsat": [TERNSAT, "minizinc", "run", "-p", "1"], "chuffed": ["fzn-chuffed"]}
# The factor that turns an objective into a gain, of which more is better.
SIGNS = {"minimize": -1, "maximize": 1, "satisfy": 0}


@dataclass(frozen=True)
class Outcome:
    """What is known of a model: whether it is settled, and the gain of the best solution if there is one."""

    text: str
    proved: bool = False
    gain: int | None = None

    def rank(self) -> tuple[bool, bool, int]:
        """A proof comes first, then having a solution, then the objective."""
        return self.proved, self.gain is not None, self.gain or 0

    def refutes(self, other: "Outcome") -> bool:
        """Whether this has a solution that the other has proved not to exist."""
        return other.proved and self.gain is not None and (other.gain is None or self.gain > other.gain)


def attempt(solver: str, inputs: Sequence[Path], goal: str) -> Outcome:
    """Flattens the model for a solver, and runs that with free search."""
    try:
        flat = flattened(solver, f"public.{solver}", *inputs)
    except subprocess.CalledProcessError:
        return Outcome("not flattened")
    result = run([*COMMANDS[solver], "-f", "-s", "-t", str(LIMIT * 1000), flat], KILL_AFTER)
    if result.status is None:
        return Outcome("killed")
    answer = Answer.read(result)
    seconds = show_time(result.seconds)
    if not answer.solutions:
        if answer.complete:
            return Outcome(f"unsatisfiable in {seconds}", proved=True)
        if result.status != 0:
            print(f"{solver} fails on {inputs[0].name}: {result.stderr[-200:]}", file=sys.stderr)
            return Outcome("fails")
        return Outcome("nothing")
    if goal == "satisfy":
        return Outcome(f"solved in {seconds}", proved=True, gain=0)
    if answer.objective is None:
        raise SystemExit(f"{solver} prints a solution of {inputs[0]} without its objective")
    text = f"{answer.objective:,} proved in {seconds}" if answer.complete else f"{answer.objective:,}"
    return Outcome(text, answer.complete, SIGNS[goal] * answer.objective)


def recorded(entry: dict[str, str]) -> Outcome:
    """The optimum that answers.tsv gives, or else the best objective that it knows."""
    objective = entry["answer"] or entry["chuffed_objective"]
    gain = SIGNS[entry["goal"]] * int(objective) if objective else None
    return Outcome(objective, bool(entry["answer"]), gain)


def check(name: str, outcomes: dict[str, Outcome]) -> None:
    """Contradictory answers end the benchmark."""
    for (finder, found), (prover, proved) in permutations(outcomes.items(), 2):
        if found.refutes(proved):
            raise SystemExit(f"contradiction on {name}: {finder} has {found.text}, but {prover} has {proved.text}")


def verdict(ours: Outcome, theirs: Outcome) -> str:
    """How ternsat fares."""
    if ours.rank() == theirs.rank():
        return "equal"
    return "better" if ours.rank() > theirs.rank() else "worse"


def has_chuffed() -> bool:
    """Whether Chuffed can be run, and MiniZinc can flatten for it."""
    return bool(shutil.which("fzn-chuffed")) and "org.chuffed.chuffed" in run(["minizinc", "--solvers"], LIMIT).stdout


def rows(folder: Path, solvers: Sequence[str]) -> Iterator[list[str]]:
    """A row for each model, then the totals. Without a peer there are no verdicts."""
    proofs: Counter[str] = Counter()
    verdicts: Counter[str] = Counter()
    for name, entry in answers("minizinc").items():
        inputs = [folder / file for file in [name, entry["data"]] if file]
        if missing := [path for path in inputs if not path.is_file()]:
            raise SystemExit(f"{missing[0]} is missing: TERNSAT_MINIZINC_MODELS must name a whole checkout")
        outcomes = {solver: attempt(solver, inputs, entry["goal"]) for solver in solvers}
        check(name, outcomes | {"answers.tsv": recorded(entry)})
        proofs.update(solver for solver in solvers if outcomes[solver].proved)
        compared = [verdict(outcomes["ternsat"], outcomes["chuffed"])] if "chuffed" in solvers else []
        verdicts.update(compared)
        yield [Path(name).parts[0], entry["goal"], *(outcome.text for outcome in outcomes.values()), *compared]
    totals = [", ".join(f"{verdicts[word]} {word}" for word in ["better", "equal", "worse"])] if verdicts else []
    yield ["total", "", *(f"{proofs[solver]} proofs" for solver in solvers), *totals]


def against_chuffed() -> None:
    """The public models in $TERNSAT_MINIZINC_MODELS at 8 s, beside Chuffed if it is on the PATH."""
    folder = os.environ.get("TERNSAT_MINIZINC_MODELS")
    if not folder:
        print("skipping chuffed: TERNSAT_MINIZINC_MODELS names no checkout of minizinc-benchmarks", file=sys.stderr)
        return
    solvers = ["ternsat"]
    header = ["Model", "Goal", "ternsat"]
    if has_chuffed():
        solvers.append("chuffed")
        header += ["Chuffed", "ternsat is"]
    else:
        print("without Chuffed: it needs fzn-chuffed on the PATH, and a line in `minizinc --solvers`", file=sys.stderr)
    table("Public MiniZinc models", header, rows(Path(folder), solvers))
