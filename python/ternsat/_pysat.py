"""PySAT's formulas as clauses, with a variable for each gate that follows from the atoms.

PySAT's own `clausify` would change the formula and a global pool, and recurses. So a formula is only read here, and its
parts are told apart by identity, since even their hash is recursive.
"""

from __future__ import annotations

import operator
import sys
from collections.abc import Iterable
from itertools import count
from typing import Any

from ._arguments import integers, refusal, unencoded, warn

# PySAT is no dependency, and has no type annotations.
Node = Any

CONNECTIVES = ("Atom", "Neg", "And", "Or", "Implies", "Equals", "XOr", "ITE")


class Literal(int):
    """An integer that is positive if an atom of a PySAT formula is true, and that knows the atom's name."""

    name: object
    """What the `Atom` was made of, such as `"p"`."""

    def __new__(cls, number: int, name: object = None) -> Literal:
        literal = super().__new__(cls, number)
        literal.name = name
        return literal

    def __repr__(self) -> str:
        if isinstance(self.name, int):
            return str(self)
        return str(self.name) if self > 0 else f"~{self.name}"

    def __str__(self) -> str:
        return int.__repr__(self)


def is_a(given: object, *classes: str) -> bool:
    """Whether it is of one of these classes of `pysat.formula`, which it cannot be unless that has been imported."""
    module = sys.modules.get("pysat.formula")
    return any(isinstance(given, getattr(module, name, ())) for name in classes)


def is_formula(given: object) -> bool:
    """A `CNF` is a formula to PySAT too, but has its clauses at hand."""
    return is_a(given, "Formula") and not is_a(given, "CNF")


def declared_variables(cnf: Node) -> int:
    """A `CNF`'s `nv`, unless PySAT has put the variable of its gate there, on clausifying a formula around it."""
    is_overwritten = is_a(cnf, "CNF") and getattr(cnf, "name", None) == cnf.nv
    return 0 if is_overwritten else getattr(cnf, "nv", 0)


def _kind(node: Node) -> str:
    for kind in (*CONNECTIVES, "CNF"):
        if is_a(node, kind):
            return kind
    raise refusal("an Atom, a connective or a CNF in a PySAT formula", node)


def _operands(node: Node, kind: str) -> list[Node]:
    match kind:
        case "Atom" | "CNF":
            return []
        case "Neg":
            return [node.subformula]
        case "Implies":
            return [node.left, node.right]
        case "ITE":
            return [node.cond, node.cons1, node.cons2]
    return list(node.subformulas)


def _parts(root: Node) -> list[tuple[Node, str]]:
    """Each part once with its kind, after its operands, from left to right."""
    parts: list[tuple[Node, str]] = []
    seen: set[int] = set()
    waiting: list[tuple[Node, str | None]] = [(root, None)]
    while waiting:
        node, kind = waiting.pop()
        if kind:
            parts.append((node, kind))
        elif id(node) not in seen:
            seen.add(id(node))
            kind = _kind(node)
            waiting.append((node, kind))
            waiting += [(operand, None) for operand in reversed(_operands(node, kind))]
    return parts


def _key(atom: Node) -> object:
    """Atoms made of equal things are one, also if PySAT has kept them as two objects."""
    try:
        hash(atom.object)
    except TypeError:
        return id(atom.object)
    return type(atom.object), atom.object


class Circuit:
    """A formula's clauses. Each assignment of the atoms that satisfies it extends to exactly one model."""

    def __init__(self, root: Node, variables: int) -> None:
        self.clauses: list[list[int]] = []
        # What each variable that is no gate stands for.
        self.names: dict[int, object] = {}
        self._numbers: dict[object, int] = {}
        parts = _parts(root)
        self._nested = {id(node): self._read_cnf(node) for node, kind in parts if kind == "CNF"}
        self._number_atoms(parts)
        for number in range(1, variables + 1):
            self.names.setdefault(number, number)
        self.variables = max(self.names, default=0)
        self._true = self._fresh()
        literals: dict[int, int] = {}
        for node, kind in parts:
            literals[id(node)] = self._gate(node, kind, [literals[id(operand)] for operand in _operands(node, kind)])
        self.clauses += [[self._true], [literals[id(root)]]]

    def _read_cnf(self, cnf: Node) -> list[list[int]]:
        if getattr(cnf, "atmosts", None):
            raise TypeError("a CNFPlus with cardinality constraints cannot be part of a formula; pass it by itself")
        clauses = [integers(clause, "literals") for clause in cnf.clauses]
        if any(0 in clause for clause in clauses):
            raise ValueError("0 is not a literal")
        last = max((abs(literal) for clause in clauses for literal in clause), default=0)
        self.names.update((number, number) for number in range(1, max(last, declared_variables(cnf)) + 1))
        return clauses

    def _number_atoms(self, parts: list[tuple[Node, str]]) -> None:
        """An atom has the number that PySAT has given it, if any. The others take free ones in order of use."""
        in_clauses = {abs(literal) for clauses in self._nested.values() for clause in clauses for literal in clause}
        for node, kind in parts:
            if kind not in ("Atom", "Neg", "CNF") and node.name in in_clauses:
                raise ValueError(
                    f"variable {node.name} of a CNF is also PySAT's number for another part of the formula"
                )
        atoms = {_key(node): node for node, kind in parts if kind == "Atom" and not isinstance(node.object, bool)}
        taken: set[int] = set()
        for key, atom in sorted(atoms.items(), key=lambda entry: type(entry[1].object) is not int):
            if atom.name and atom.name not in taken:
                if atom.name in self.names and type(atom.object) is not int:
                    warn(
                        f"PySAT has given atom {atom.object!r} the number {atom.name}, so it is taken for that variable"
                        f" of the CNF in the formula; write Atom({atom.name}) if that is meant"
                    )
                taken.add(atom.name)
                self._numbers[key] = atom.name
                self.names[atom.name] = atom.object
        free = (number for number in count(1) if number not in self.names)
        for key, atom in atoms.items():
            if key not in self._numbers:
                self._numbers[key] = next(free)
                self.names[self._numbers[key]] = atom.object

    def _fresh(self) -> int:
        self.variables += 1
        return self.variables

    def _gate(self, node: Node, kind: str, inputs: list[int]) -> int:
        match kind:
            case "Atom" if isinstance(node.object, bool):
                return self._true if node.object else -self._true
            case "Atom":
                return self._numbers[_key(node)]
            case "CNF":
                return self._all([self._any(clause) for clause in self._nested[id(node)]])
            case "Neg":
                return -inputs[0]
            case "And":
                return self._all(inputs)
            case "Or":
                return self._any(inputs)
            case "Implies":
                return self._any([-inputs[0], inputs[1]])
            case "Equals":
                return self._all([self._choice(inputs[0], other, -other) for other in inputs[1:]])
            case "ITE":
                return self._choice(*inputs)
        parity = inputs[0]
        for other in inputs[1:]:
            parity = self._choice(parity, -other, other)
        return parity

    def _all(self, inputs: list[int]) -> int:
        gate = self._fresh()
        self.clauses += [[-gate, literal] for literal in inputs]
        self.clauses.append([gate, *map(operator.neg, inputs)])
        return gate

    def _any(self, inputs: list[int]) -> int:
        return -self._all([-literal for literal in inputs])

    def _choice(self, condition: int, then: int, otherwise: int) -> int:
        gate = self._fresh()
        for case, value in ((condition, then), (-condition, otherwise)):
            self.clauses += [[-case, -value, gate], [-case, value, -gate]]
        return gate

    def literals(self, given: Iterable[Node], wanted: str) -> list[int]:
        """Takes atoms, their negations, and their numbers."""
        if is_formula(given):
            raise refusal(f"a list of {wanted}", given)
        return [self._literal(item, wanted) for item in unencoded(given, wanted)]

    def _literal(self, item: Node, wanted: str) -> int:
        sign = 1
        while is_a(item, "Neg"):
            item, sign = item.subformula, -sign
        if is_a(item, "Atom"):
            is_number = type(item.object) is int and self.names.get(item.object) == item.object
            number = item.object if is_number else self._numbers.get(_key(item), 0)
        elif is_a(item, "Formula"):
            raise refusal("an atom or its negation", item)
        else:
            (number,) = integers([item], f"atoms or {wanted}")
        if abs(number) not in self.names:
            raise ValueError(f"the formula has no atom {item}")
        return sign * number
