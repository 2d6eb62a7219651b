"""Seeded data for the textbook models. Each generator gives the parameters of a model in models/."""

import math
from collections.abc import Callable, Iterator
from dataclasses import dataclass
from random import Random
from typing import Any

# A model's parameters by name: integers, and nested lists of them.
Data = dict[str, Any]

SEED = 1
SHIFTS = 3


def numbers(draw: Random, low: int, high: int, count: int) -> list[int]:
    """Uniform integers from low to high."""
    return [draw.randint(low, high) for _ in range(count)]


def matrix(draw: Random, low: int, high: int, rows: int, columns: int) -> list[list[int]]:
    """Rows of uniform integers from low to high."""
    return [numbers(draw, low, high, columns) for _ in range(rows)]


def single_knapsack(draw: Random, items: int) -> Data:
    """Values are weakly correlated with weights, and half of the weight fits."""
    weight = numbers(draw, 101, 1000, items)
    value = [own + draw.randint(-100, 100) for own in weight]
    return {"items": items, "capacity": sum(weight) // 2, "weight": weight, "value": value}


def multi_knapsack(draw: Random, items: int, dimensions: int) -> Data:
    """An item is worth its mean weight and a random bonus, and half of each dimension's weight fits."""
    weight = matrix(draw, 1, 1000, dimensions, items)
    value = [sum(own) // dimensions + draw.randint(0, 500) for own in zip(*weight, strict=True)]
    capacity = [sum(row) // 2 for row in weight]
    return {"items": items, "dimensions": dimensions, "capacity": capacity, "weight": weight, "value": value}


def assignment(draw: Random, n: int) -> Data:
    """Uniform costs."""
    return {"n": n, "cost": matrix(draw, 1, 100, n, n)}


def roster_wishes(draw: Random, staff: int, days: int) -> Data:
    """Each person wishes for a fifth of the shifts."""

    def wishes() -> list[int]:
        return [draw.randint(1, 9) if draw.random() < 1 / 5 else 0 for _ in range(SHIFTS)]

    wish = [[wishes() for _ in range(days)] for _ in range(staff)]
    return {"staff": staff, "days": days, "shifts": SHIFTS, "wish": wish}


def roster_cover(draw: Random, staff: int, days: int) -> Data:
    """Each shift needs about a fifth of the staff, and each person works three to five days in seven."""
    return {
        "staff": staff,
        "days": days,
        "shifts": SHIFTS,
        "least_days": days * 3 // 7,
        "most_days": days * 5 // 7,
        "longest_run": 5,
        "demand": matrix(draw, staff // 6, staff // 4, days, SHIFTS),
        "cost": [matrix(draw, 10, 30, days, SHIFTS) for _ in range(staff)],
    }


def facility(draw: Random, sites: int, customers: int) -> Data:
    """Sites and customers are points in a square, and service costs their distance."""
    places = matrix(draw, 0, 1000, sites, 2)
    homes = matrix(draw, 0, 1000, customers, 2)
    cost = [[round(math.dist(home, place)) for place in places] for home in homes]
    return {"sites": sites, "customers": customers, "rent": numbers(draw, 500, 1500, sites), "cost": cost}


def facility_capacity(draw: Random, sites: int, customers: int) -> Data:
    """The sites together can serve about three times the demand."""
    data = facility(draw, sites, customers)
    demand = numbers(draw, 5, 35, customers)
    share = sum(demand) // sites
    return data | {"demand": demand, "capacity": numbers(draw, 2 * share, 4 * share, sites)}


def product_mix(draw: Random, products: int, resources: int) -> Data:
    """The market takes five-digit quantities, and each resource suffices for about half of them."""
    market = numbers(draw, 10_000, 99_999, products)
    use = matrix(draw, 0, 20, resources, products)
    wanted = [sum(each * quantity for each, quantity in zip(row, market, strict=True)) for row in use]
    return {
        "products": products,
        "resources": resources,
        "profit": numbers(draw, 20, 100, products),
        "market": market,
        "stock": [total * draw.randint(40, 60) // 100 for total in wanted],
        "use": use,
    }


def lot_sizing(draw: Random, products: int, periods: int) -> Data:
    """Demands have five digits, and a set-up costs as much as holding a demand for a period or a few."""
    return {
        "products": products,
        "periods": periods,
        "capacity": 30_000 * (products + 1),
        "setup_cost": numbers(draw, 50_000, 99_999, products),
        "holding_cost": numbers(draw, 1, 3, products),
        "demand": matrix(draw, 10_000, 30_000, products, periods),
    }


def packing(draw: Random, items: int) -> Data:
    """A bin holds two or three items on average, and there are more bins than needed."""
    return {"items": items, "bins": items * 2 // 3, "capacity": 150, "size": numbers(draw, 20, 100, items)}


def job_shop(draw: Random, jobs: int, machines: int) -> Data:
    """Uniform routes and durations."""
    machine = [draw.sample(range(1, machines + 1), machines) for _ in range(jobs)]
    return {"jobs": jobs, "machines": machines, "machine": machine, "duration": matrix(draw, 1, 99, jobs, machines)}


def project(draw: Random, tasks: int, resources: int) -> Data:
    """Each task but the first few waits for one or two earlier ones, and a resource serves about four at a time."""
    links = [(one, other) for other in range(4, tasks + 1) for one in draw.sample(range(1, other), draw.randint(1, 2))]
    return {
        "tasks": tasks,
        "resources": resources,
        "links": len(links),
        "duration": numbers(draw, 1, 10, tasks),
        "capacity": numbers(draw, 15, 25, resources),
        "need": [[draw.choice([0, draw.randint(1, 10)]) for _ in range(tasks)] for _ in range(resources)],
        "before": [before for before, _ in links],
        "after": [after for _, after in links],
    }


# Each model's generator and sizes. CP-SAT on one worker proves them in about 10 ms to 1 s, though
# the largest `roster_cover` and `facility` only with its full linear relaxation.
MODELS: dict[str, tuple[Callable[..., Data], list[tuple[int, ...]]]] = {
    "single_knapsack": (single_knapsack, [(50,), (200,), (1000,)]),
    "multi_knapsack": (multi_knapsack, [(20, 3), (25, 5), (40, 5)]),
    "assignment_matrix": (assignment, [(15,), (25,), (30,)]),
    "assignment_element": (assignment, [(10,), (20,), (30,)]),
    "roster_wishes": (roster_wishes, [(7, 14), (15, 28), (30, 56)]),
    "roster_cover": (roster_cover, [(12, 7), (12, 10), (24, 14)]),
    "facility": (facility, [(8, 15), (10, 25), (30, 100)]),
    "facility_capacity": (facility_capacity, [(6, 15), (10, 30), (15, 50)]),
    "product_mix": (product_mix, [(15, 8), (30, 15)]),
    "lot_sizing": (lot_sizing, [(1, 12), (3, 8), (4, 10)]),
    "packing": (packing, [(15,), (25,), (40,)]),
    "job_shop": (job_shop, [(6, 6), (9, 9), (10, 8)]),
    "project": (project, [(30, 4), (56, 4), (40, 6)]),
}


@dataclass(frozen=True)
class Instance:
    """A model and its data."""

    name: str
    model: str
    data: Data


def instances() -> Iterator[Instance]:
    """Every model at each of its sizes."""
    for model, (generate, sizes) in MODELS.items():
        for size in sizes:
            yield Instance(f"{model}_{'x'.join(map(str, size))}", model, generate(Random(SEED), *size))


def literal(value: Any) -> str:
    """An integer or an array in MiniZinc's syntax."""
    ranges = []
    cells = [value]
    while isinstance(cells[0], list):
        ranges.append(f"1..{len(cells[0])}")
        cells = [cell for row in cells for cell in row]
    return f"array{len(ranges)}d({', '.join(ranges)}, {cells})" if len(ranges) > 1 else str(value)


def dzn(data: Data) -> str:
    """The parameters as a MiniZinc data file."""
    return "".join(f"{name} = {literal(value)};\n" for name, value in data.items())
