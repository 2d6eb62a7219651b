"""The benchmark of `minimize`, beside Espresso's heuristic."""

import json
import os
import shutil
import statistics
import sys
from pathlib import Path

from harness import DATA, TERNSAT, run, scratch_file, show_time, table

SECONDS = 5
PEER_TIMEOUT = 120


def is_equivalent(given: Path, found: dict[str, list[list[str]]]) -> bool:
    """Asks Espresso, which knows the given file's don't-cares."""
    terms = found["solution"]
    if not terms:
        return run(["espresso", given], PEER_TIMEOUT).stdout.count("\n.p 0\n") == 1
    header = f".i {len(terms[0][0])}\n.o {len(terms[0][1])}\n"
    ours = scratch_file("minimized.pla", header + "".join(f"{inputs} {outputs}\n" for inputs, outputs in terms))
    return "compared equal" in run(["espresso", "-Dverify", given, ours], PEER_TIMEOUT).stdout


def against_espresso() -> None:
    """minimize against Espresso if it is on the PATH, on the files in $ESPRESSO_EXAMPLES or else the public PLAs."""
    if not shutil.which("espresso"):
        print("skipping minimize: espresso is not on the PATH", file=sys.stderr)
        return
    folders = os.environ.get("ESPRESSO_EXAMPLES")
    paths = [path for folder in folders.split(os.pathsep) for path in Path(folder).iterdir()] if folders else []
    compared: list[tuple[int, int]] = []
    times: list[tuple[float, float]] = []
    proved, skipped = 0, 0
    for path in sorted(paths or (DATA / "pla").glob("*.pla")):
        ours = run([TERNSAT, "minimize", path, "--threads", "1", "--timeout", str(SECONDS), "--format", "json"], 60)
        # Espresso takes surplus names for cubes.
        lines = path.read_text(errors="replace").splitlines(keepends=True)
        given = scratch_file("given.pla", "".join(line for line in lines if not line.startswith((".ilb", ".ob"))))
        theirs = run(["espresso", given], PEER_TIMEOUT)
        sizes = [line.split()[1] for line in theirs.stdout.splitlines() if line.startswith(".p ")]
        if "solution" not in ours.stdout or not sizes:
            print(f"{path.name}: {ours.stderr.strip() if sizes else 'Espresso has no answer'}", file=sys.stderr)
            skipped += 1
            continue
        found = json.loads(ours.stdout)
        if not is_equivalent(given, found):
            raise SystemExit(f"Espresso finds the cover of {path.name} wrong")
        compared.append((found["objective"], int(sizes[0])))
        times.append((ours.seconds, theirs.seconds))
        proved += found["status"] == "optimal"
        if found["objective"] > int(sizes[0]):
            print(f"{path.name}: {found['objective']} terms against {sizes[0]}", file=sys.stderr)
    rows = [
        ["files with the fewer terms", str(sum(a < b for a, b in compared)), str(sum(a > b for a, b in compared))],
        ["terms in all", *(f"{sum(column):,}" for column in zip(*compared, strict=True))],
        ["files whose terms are proved the fewest", str(proved), ""],
        ["median time", *(show_time(statistics.median(column)) for column in zip(*times, strict=True))],
    ]
    title = f"minimize against Espresso on {len(compared)} files; {skipped} more lack an answer from one of the two"
    table(title, ["", "ternsat", "Espresso"], rows)
