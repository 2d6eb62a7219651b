import itertools
import pickle
import random

import pytest
import ternsat


def test_a_roster_is_proved_best():
    """CP-SAT finds the same optimum."""
    rng, model = random.Random(1), ternsat.Model()
    staff, days, shifts = range(7), range(14), range(3)
    cells = list(itertools.product(staff, days, shifts))
    wishes = {cell: rng.randint(1, 9) for cell in cells if rng.random() < 0.2}
    works = {cell: model.bool(str(cell)) for cell in cells}
    model.add(sum(works[person, day, shift] for person in staff) == 1 for day in days for shift in shifts)
    for person in staff:
        total = sum(works[person, day, shift] for day in days for shift in shifts)
        model.add(total >= 6, total <= 7)
        model.add(sum(works[person, day, shift] for shift in shifts) <= 1 for day in days)
        model.add(works[person, day - 1, 2] + works[person, day, 0] <= 1 for day in days[1:])
    model.maximize(sum(weight * works[cell] for cell, weight in wishes.items()))
    for best in (model.solve(), pickle.loads(pickle.dumps(model.best()))):
        assert (best.objective, best.bound, best.gap) == (171, 171, 0)


def test_wide_and_open_domains():
    model = ternsat.Model()
    x, y = model.int("x", range(2, 10**9)), model.int("y", low=2)
    model.add(x * y == 1009 * 1013)
    assert sorted(solution["x"] for solution in model.solutions()) == [1009, 1013]
    model.maximize(model.int("z", high=7) + y)
    assert model.solve().objective == 1020
    model.maximize(model.int("endless"))
    with pytest.raises(ValueError, match="`endless`, which has no bounds"):
        model.solve()
    with pytest.raises(TypeError, match="either"):
        model.int("both", range(3), low=0)


@pytest.mark.parametrize("encoding", ["auto", "order"])
@pytest.mark.parametrize("divisors", [range(1, 5), range(-4, 0)])
def test_division_by_a_variable_rounds_as_in_python(divisors, encoding):
    model = ternsat.Model()
    x, y = model.int("x", range(-9, 10)), model.int("y", divisors)
    results = [x // y, x % y, 7 // y, model.maximum([x, y, -2]), model.minimum([x, 2 * y])]
    found = sorted([one[x], one[y], *(one[result] for result in results)] for one in model.solutions(encoding=encoding))
    assert found == [
        [a, b, a // b, a % b, 7 // b, max(a, b, -2), min(a, 2 * b)] for a in range(-9, 10) for b in divisors
    ]
    with pytest.raises(ValueError, match="always positive or always negative"):
        y // x


@pytest.mark.parametrize("encoding", ["auto", "order"])
def test_schedules_are_counted_as_by_brute_force(encoding):
    durations, demands = [2, 3, 1, 2], [1, 2, 2, 1]

    def peak(starts, heights):
        tasks = list(zip(starts, durations, heights, strict=True))
        return max(sum(height for start, length, height in tasks if start <= now < start + length) for now in starts)

    everything = list(itertools.product(range(7), repeat=4))
    shared, single = ternsat.Model(), ternsat.Model()
    shared.cumulative([shared.int(name, range(7)) for name in "abcd"], durations, demands, 3)
    single.disjunctive([single.int(name, range(7)) for name in "abcd"], durations)
    assert shared.count(encoding=encoding) == sum(peak(starts, demands) <= 3 for starts in everything)
    assert single.count(encoding=encoding) == sum(peak(starts, [1] * 4) <= 1 for starts in everything)
    with pytest.raises(ValueError, match="lengths differ"):
        single.disjunctive([1, 2], [1])
