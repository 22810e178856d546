"""The plan of a function: a small tree of statements, ready to be laid out."""

from __future__ import annotations

import itertools
from dataclasses import dataclass


@dataclass(frozen=True, slots=True)
class Condition:
    """A test, and how to write its opposite. `operator` is its outer `and` or `or`."""

    text: str
    opposite: str
    operator: str = ""

    def __invert__(self) -> Condition:
        operator = {"and": "or", "or": "and", "": ""}[self.operator]
        return Condition(self.opposite, self.text, operator)


def all_of(parts: list[Condition]) -> Condition:
    def joined(operator: str, parts: list[Condition]) -> str:
        texts = (
            p.text if p.operator in ("", operator) else f"({p.text})" for p in parts
        )
        return f" {operator} ".join(texts)

    if len(parts) == 1:
        return parts[0]
    return Condition(joined("and", parts), joined("or", [~p for p in parts]), "and")


def any_of(parts: list[Condition]) -> Condition:
    return ~all_of([~part for part in parts])


@dataclass(frozen=True, slots=True)
class Line:
    """A simple statement. One that `leaves` is a return, raise, break or continue.

    `assigns` has each target with its type, or with "" if a checker can infer that.
    """

    text: str
    leaves: bool = False
    assigns: tuple[tuple[str, str], ...] = ()


@dataclass(frozen=True, slots=True)
class If:
    branches: tuple[tuple[Condition, Block], ...]
    otherwise: Block = ()


@dataclass(frozen=True, slots=True)
class While:
    condition: Condition
    body: Block


Statement = Line | If | While
Block = tuple[Statement, ...]

ALWAYS = Condition("True", "False")
BREAK = Line("break", leaves=True)
CONTINUE = Line("continue", leaves=True)
FAIL = Line("raise self.error()", leaves=True)


@dataclass(frozen=True, slots=True)
class Method:
    name: str
    parameters: str
    returns: str
    docstring: str
    body: Block
    has_code: bool


def leaves(block: Block) -> bool:
    match block[-1:]:
        case (Line() as last,):
            return last.leaves
        case (If(branches, otherwise),):
            return leaves(otherwise) and all(leaves(body) for _, body in branches)
        case _:
            return False


def conditional(branches: list[tuple[Condition, Block]], otherwise: Block) -> Block:
    """An `if` statement as a person would write it: early exits first, and flat."""
    branches = _merged(branches)
    if len(branches) == 1:
        ((condition, body),) = branches
        if not body and not otherwise:
            return (Line(f"_ = {condition.text}"),)
        is_exit = leaves(otherwise) and len(otherwise) <= 2
        if not body or (is_exit and (len(body) > len(otherwise) or not leaves(body))):
            return (_if([(~condition, otherwise)], ()), *body)
        if otherwise == (FAIL,):
            return (_if([(~condition, otherwise)], ()), *body)
    exits = 0
    while exits < len(branches) and leaves(branches[exits][1]):
        exits += 1
    early = tuple(If((branch,)) for branch in branches[:exits])
    rest = [(test, body or (Line("pass"),)) for test, body in branches[exits:]]
    if not rest:
        return early + otherwise
    if early and len(rest) == 1:
        return early + conditional(branches[exits:], otherwise)
    if len(otherwise) == 1 and isinstance(otherwise[0], If):
        rest, otherwise = rest + list(otherwise[0].branches), otherwise[0].otherwise
    return (*early, _if(rest, otherwise))


def _merged(branches: list[tuple[Condition, Block]]) -> list[tuple[Condition, Block]]:
    """Neighbouring branches with the same body, joined by `or`."""
    runs = itertools.groupby(branches, key=lambda branch: branch[1])
    return [(any_of([condition for condition, _ in run]), body) for body, run in runs]


def _if(branches: list[tuple[Condition, Block]], otherwise: Block) -> If:
    """An `if`, in which a last `if a:` that holds only `if b:` is `if a and b:`."""
    match branches[-1]:
        case outer, (If(((inner, body),), ()),) if not otherwise:
            return If((*branches[:-1], (all_of([outer, inner]), body)))
        case _:
            return If(tuple(branches), otherwise)


def declared(block: Block, known: set[str]) -> Block:
    """Annotates each variable where the text first assigns it, and adds it to `known`."""
    written: list[Statement] = []
    for statement in block:
        match statement:
            case If(branches, otherwise):
                branches = tuple((c, declared(body, known)) for c, body in branches)
                statement = If(branches, declared(otherwise, known))
            case While(condition, body):
                statement = While(condition, declared(body, known))
            case Line(text, assigns=assigns):
                new = [f"{n}: {type}" for n, type in assigns if type and n not in known]
                known.update(name for name, _ in assigns)
                if new and len(assigns) == 1:
                    statement = Line(new[0] + text.removeprefix(assigns[0][0]))
                else:
                    written += map(Line, new)
        written.append(statement)
    return tuple(written)


def loop(body: Block) -> While:
    """`while True`, or `while x` if the body begins with `if not x: break`."""
    match body[:1]:
        case (If(((condition, (only,)),), ()),) if only == BREAK and len(body) > 1:
            return While(~condition, body[1:])
        case _:
            return While(ALWAYS, body)
