import itertools
import random
import signal
import threading

import pytest
import ternsat

HOLES = 30
# No engine comes to an end on these.
PIGEONS = [[pigeon * HOLES + hole + 1 for hole in range(HOLES)] for pigeon in range(HOLES + 1)] + [
    [-a * HOLES - hole - 1, -b * HOLES - hole - 1]
    for hole in range(HOLES)
    for a, b in itertools.combinations(range(HOLES + 1), 2)
]


def crowded():
    model = ternsat.Model()
    model.all_different([model.int(str(pigeon), range(HOLES)) for pigeon in range(HOLES + 1)])
    return model


def overlapping():
    rng = random.Random(0)
    return ["".join(rng.choices("01-", [1, 1, 30], k=200)) for _ in range(400)]


SEARCHES = [
    lambda **limit: ternsat.count(PIGEONS, **limit),
    lambda **limit: ternsat.solve(PIGEONS, **limit),
    lambda **limit: next(ternsat.cubes(PIGEONS, **limit)),
    lambda **limit: all(ternsat.solutions([], variables=100, **limit)),
    lambda **limit: crowded().solve(**limit),
]


@pytest.mark.parametrize("search", SEARCHES)
def test_a_timeout_is_raised(search):
    with pytest.raises(TimeoutError):
        search(timeout=0.1)


@pytest.mark.parametrize("search", [*SEARCHES[:3], lambda: ternsat.CubeSet(overlapping())])
def test_ctrl_c_from_another_thread_is_answered(search):
    # The other thread can only send the signal if the search has released the GIL.
    sender = threading.Timer(0.1, signal.raise_signal, [signal.SIGINT])
    with pytest.raises(KeyboardInterrupt):
        sender.start()
        search()
    assert ternsat.count([[1, 2]]) == 3


def test_an_iterator_is_lazy_and_never_ends_early_in_silence():
    assert len(list(itertools.islice(ternsat.solutions([[1, 2]], variables=200), 5))) == 5
    stopped = ternsat.cubes(PIGEONS, timeout=0.05)
    for kind in (TimeoutError, RuntimeError):
        with pytest.raises(kind):
            next(stopped)


def hard_shop():
    rng, model = random.Random(1), ternsat.Model()
    machines, ends = [([], []) for _ in range(15)], []
    for job in range(20):
        end = 0
        for machine in rng.sample(range(15), 15):
            starts, times = machines[machine]
            starts.append(model.int(f"job {job} on {machine}", low=0))
            times.append(rng.randint(1, 99))
            model.add(starts[-1] >= end)
            end = starts[-1] + times[-1]
        ends.append(end)
    for starts, times in machines:
        model.disjunctive(starts, times)
    model.minimize(model.maximum(ends))
    return model, ends


def test_a_stopped_optimisation_gives_its_best_solution_bound_and_gap():
    model, ends = hard_shop()
    with pytest.raises(TimeoutError) as stop:
        model.solve(timeout=2)
    for best in (stop.value.solution, model.best(timeout=2)):
        assert best.objective == max(best[end] for end in ends)
        assert 0 < best.bound < best.objective
        assert best.gap == best.objective - best.bound


def test_a_timeout_before_any_solution_is_raised_by_best_too():
    with pytest.raises(TimeoutError) as stop:
        crowded().best(timeout=0.1)
    assert stop.value.solution is None
