"""Proves a textbook model's optimum with CP-SAT on one worker, and prints it and the seconds of the solver alone.

Each function has the variables and constraints of the model of its name in models/, and takes the same parameters.
"""

import json
import sys
import time
from collections.abc import Callable, Iterable, Sequence
from itertools import pairwise, product
from pathlib import Path
from typing import Any

from ortools.sat.python import cp_model

Numbers = list[int]
Matrix = list[list[int]]


def booleans(model: Any, *shape: int) -> Any:
    """Nested lists of new Booleans."""
    return [booleans(model, *shape[1:]) for _ in range(shape[0])] if shape else model.new_bool_var("")


def integers(model: Any, most: int, count: int) -> list[Any]:
    """New integers from 0 to most."""
    return [model.new_int_var(0, most, "") for _ in range(count)]


def column(rows: Iterable[Sequence[Any]], index: int) -> list[Any]:
    """One cell of each row."""
    return [row[index] for row in rows]


def dot(weights: Any, variables: Any) -> Any:
    """The weighted sum, over nested lists of the same shape."""
    if isinstance(weights, int):
        return weights * variables
    return sum(dot(weight, variable) for weight, variable in zip(weights, variables, strict=True))


def single_knapsack(model: Any, items: int, capacity: int, weight: Numbers, value: Numbers) -> None:
    take = booleans(model, items)
    model.add(dot(weight, take) <= capacity)
    model.maximize(dot(value, take))


def multi_knapsack(model: Any, items: int, dimensions: int, capacity: Numbers, weight: Matrix, value: Numbers) -> None:
    take = booleans(model, items)
    for dimension in range(dimensions):
        model.add(dot(weight[dimension], take) <= capacity[dimension])
    model.maximize(dot(value, take))


def assignment_matrix(model: Any, n: int, cost: Matrix) -> None:
    does = booleans(model, n, n)
    for line in [*does, *zip(*does, strict=True)]:
        model.add_exactly_one(line)
    model.minimize(dot(cost, does))


def assignment_element(model: Any, n: int, cost: Matrix) -> None:
    task = integers(model, n - 1, n)
    paid = [model.new_int_var(min(row), max(row), "") for row in cost]
    model.add_all_different(task)
    for worker in range(n):
        model.add_element(task[worker], cost[worker], paid[worker])
    model.minimize(sum(paid))


def roster_wishes(model: Any, staff: int, days: int, shifts: int, wish: list[Matrix]) -> None:
    least = days * shifts // staff
    works = booleans(model, staff, days, shifts)
    for day, shift in product(range(days), range(shifts)):
        model.add_exactly_one(person[day][shift] for person in works)
    for person in works:
        model.add_linear_constraint(sum(map(sum, person)), least, least + 1)
        for today in person:
            model.add_at_most_one(today)
        for today, tomorrow in pairwise(person):
            model.add(today[-1] + tomorrow[0] <= 1)
    model.maximize(dot(wish, works))


def roster_cover(
    model: Any,
    staff: int,
    days: int,
    shifts: int,
    least_days: int,
    most_days: int,
    longest_run: int,
    demand: Matrix,
    cost: list[Matrix],
) -> None:
    works = booleans(model, staff, days, shifts)
    for day, shift in product(range(days), range(shifts)):
        model.add(sum(person[day][shift] for person in works) >= demand[day][shift])
    for person in works:
        on_duty = [sum(today) for today in person]
        for today in person:
            model.add_at_most_one(today)
        model.add_linear_constraint(sum(on_duty), least_days, most_days)
        for day in range(days - longest_run):
            model.add(sum(on_duty[day : day + longest_run + 1]) <= longest_run)
        for today, tomorrow in pairwise(person):
            for daytime in tomorrow[:-1]:
                model.add(today[-1] + daytime <= 1)
        for day in range(1, days - 1):
            model.add(on_duty[day] <= on_duty[day - 1] + on_duty[day + 1])
    model.minimize(dot(cost, works))


def facility(model: Any, sites: int, customers: int, rent: Numbers, cost: Matrix) -> None:
    is_open = booleans(model, sites)
    served = booleans(model, customers, sites)
    for customer in served:
        model.add_exactly_one(customer)
        for site in range(sites):
            model.add(customer[site] <= is_open[site])
    model.minimize(dot(rent, is_open) + dot(cost, served))


def facility_capacity(
    model: Any, sites: int, customers: int, rent: Numbers, capacity: Numbers, demand: Numbers, cost: Matrix
) -> None:
    is_open = booleans(model, sites)
    served = booleans(model, customers, sites)
    for customer in served:
        model.add_exactly_one(customer)
    for site in range(sites):
        model.add(dot(demand, column(served, site)) <= capacity[site] * is_open[site])
    model.minimize(dot(rent, is_open) + dot(cost, served))


def product_mix(
    model: Any, products: int, resources: int, profit: Numbers, market: Numbers, stock: Numbers, use: Matrix
) -> None:
    make = [model.new_int_var(0, market[item], "") for item in range(products)]
    for resource in range(resources):
        model.add(dot(use[resource], make) <= stock[resource])
    model.maximize(dot(profit, make))


def lot_sizing(
    model: Any, products: int, periods: int, capacity: int, setup_cost: Numbers, holding_cost: Numbers, demand: Matrix
) -> None:
    make = [integers(model, capacity, periods) for _ in range(products)]
    stock = [[0, *integers(model, capacity, periods)] for _ in range(products)]
    setup = booleans(model, products, periods)
    for item, period in product(range(products), range(periods)):
        model.add(stock[item][period + 1] == stock[item][period] + make[item][period] - demand[item][period])
        model.add(make[item][period] <= capacity * setup[item][period])
    for period in range(periods):
        model.add(sum(column(make, period)) <= capacity)
    model.minimize(dot(setup_cost, map(sum, setup)) + dot(holding_cost, map(sum, stock)))


def packing(model: Any, items: int, bins: int, capacity: int, size: Numbers) -> None:
    inside = booleans(model, items, bins)
    used = booleans(model, bins)
    for item in inside:
        model.add_exactly_one(item)
    for number in range(bins):
        model.add(dot(size, column(inside, number)) <= capacity * used[number])
    for earlier, later in pairwise(used):
        model.add(later <= earlier)
    model.minimize(sum(used))


def job_shop(model: Any, jobs: int, machines: int, machine: Matrix, duration: Matrix) -> None:
    horizon = sum(map(sum, duration))
    makespan = model.new_int_var(0, horizon, "")
    visits: list[list[Any]] = [[] for _ in range(machines)]
    for job in range(jobs):
        start = [*integers(model, horizon, machines), makespan]
        for step, length in enumerate(duration[job]):
            model.add(start[step] + length <= start[step + 1])
            visits[machine[job][step] - 1].append(model.new_fixed_size_interval_var(start[step], length, ""))
    for intervals in visits:
        model.add_no_overlap(intervals)
    model.minimize(makespan)


def project(
    model: Any,
    tasks: int,
    resources: int,
    links: int,
    duration: Numbers,
    capacity: Numbers,
    need: Matrix,
    before: Numbers,
    after: Numbers,
) -> None:
    start = integers(model, sum(duration), tasks)
    makespan = model.new_int_var(0, sum(duration), "")
    intervals = [model.new_fixed_size_interval_var(start[task], duration[task], "") for task in range(tasks)]
    for link in range(links):
        model.add(intervals[before[link] - 1].end_expr() <= start[after[link] - 1])
    for interval in intervals:
        model.add(interval.end_expr() <= makespan)
    for resource in range(resources):
        model.add_cumulative(intervals, need[resource], capacity[resource])
    model.minimize(makespan)


MODELS: list[Callable[..., None]] = [
    single_knapsack,
    multi_knapsack,
    assignment_matrix,
    assignment_element,
    roster_wishes,
    roster_cover,
    facility,
    facility_capacity,
    product_mix,
    lot_sizing,
    packing,
    job_shop,
    project,
]


def main(name: str, path: Path, level: int) -> None:
    """Reads the parameters from a JSON file. The level says how much of the model the linear relaxation holds."""
    model = cp_model.CpModel()
    build = next(build for build in MODELS if build.__name__ == name)
    build(model, **json.loads(path.read_text()))
    solver = cp_model.CpSolver()
    solver.parameters.num_workers = 1
    solver.parameters.linearization_level = level
    started = time.perf_counter()
    status = solver.solve(model)
    seconds = time.perf_counter() - started
    if status != cp_model.OPTIMAL:
        raise SystemExit(f"CP-SAT ends with {solver.status_name(status)}")
    print(round(solver.objective_value), seconds)


if __name__ == "__main__":
    main(sys.argv[1], Path(sys.argv[2]), int(sys.argv[3]))
