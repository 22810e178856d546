"""Seeded inputs that look like the real thing."""

import json
import random
import sysconfig
from collections.abc import Callable, Sequence
from pathlib import Path

MEGABYTE = 1_000_000
BRACKETS = "()[]{}\n"

_PROSE = """account balance city delivery engine folder garden harbour invoice journal
kitchen ledger market number office parcel quota region supplier ticket unit vendor"""
_WORDS = _PROSE.split()

_MODULES = """argparse ast calendar configparser difflib doctest enum ftplib inspect
mailbox optparse pathlib pickle smtplib statistics subprocess tarfile threading"""


def json_document(size: int = MEGABYTE) -> str:
    """An array of records, as a web service might send."""
    return "[\n" + ",\n".join(_filled(size, _record)) + "\n]\n"


def formulas(size: int = MEGABYTE // 2) -> list[str]:
    return _filled(size, lambda rng: _formula(rng, rng.randint(5, 40)))


def sql_script(size: int = MEGABYTE // 2) -> str:
    return ";\n\n".join(_filled(size, _query)) + ";\n"


def ini_file(size: int = MEGABYTE // 2) -> str:
    return "\n".join(_filled(size, _section))


def toml_document(size: int = MEGABYTE // 2) -> str:
    return "\n".join(_filled(size, _table))


def statements(size: int = MEGABYTE // 2) -> str:
    return "\n".join(_filled(size, _statement))


def python_files() -> list[str]:
    """Standard-library modules without a `match` statement, which parso lacks."""
    folder = Path(sysconfig.get_path("stdlib"))
    paths = [folder / name for name in _MODULES.split()]
    paths = [p / "__init__.py" if p.is_dir() else p.with_suffix(".py") for p in paths]
    return [path.read_text(encoding="utf-8") for path in paths]


def grammar(rules: int) -> str:
    """A language of commands, whose rules and keywords both grow with `rules`."""
    rng = random.Random(0)
    count = (rules - 3) // 2
    lines = [
        "start: command+",
        "?command: " + " | ".join(f"c{n}" for n in range(count)),
    ]
    for n in range(count):
        other = rng.randrange(count)
        body = rng.choice(['"{" command* "}"', '"=" value ";"', f'("," o{other})* ";"'])
        lines.append(f'c{n}: "do_{n}" NAME o{n}? {body}')
        lines.append(f'o{n}: "with_{n}" value | "with_{n}" "(" value ("," value)* ")"')
    lines.append('value: value "+" NAME | NAME | NUMBER')
    lines += ["NAME: /[a-z_][a-z_0-9]*/", "NUMBER: /[0-9]+/", r"%ignore /\s+/"]
    return "\n".join(lines) + "\n"


def noise(words: Sequence[str], size: int) -> str:
    """Words in random order, which are no sentence of any grammar."""
    return "".join(random.Random(1).choices(words, k=size))[:size]


def _filled(size: int, make: Callable[[random.Random], str]) -> list[str]:
    rng = random.Random(0)
    pieces: list[str] = []
    while size > 0:
        pieces.append(make(rng))
        size -= len(pieces[-1])
    return pieces


def _phrase(rng: random.Random, most: int) -> str:
    return " ".join(rng.choices(_WORDS, k=rng.randint(1, most)))


def _record(rng: random.Random) -> str:
    record = {
        "id": rng.randrange(10**7),
        "name": _phrase(rng, 3).title(),
        "active": rng.random() < 0.5,
        "balance": round(rng.uniform(-500, 9000), 2),
        "note": _phrase(rng, 12) + rng.choice(["", "", "", ' "déjà vu"\n']),
        "manager": rng.choice([None, _phrase(rng, 2)]),
        "place": {"lat": rng.uniform(-90, 90), "lon": rng.uniform(-180, 180)},
        "tags": rng.sample(_WORDS, rng.randint(0, 5)),
        "orders": [
            {"item": rng.choice(_WORDS), "count": rng.randint(1, 99)}
            for _ in range(rng.randint(0, 4))
        ],
    }
    return json.dumps(record, indent=2)


def _formula(rng: random.Random, operands: int) -> str:
    if operands == 1:
        number = str(round(rng.uniform(0, 100), rng.choice([None, 2])))
        return rng.choice(["", "", "", "", "-"]) + rng.choice([number, *"xy"])
    left = rng.randint(1, operands - 1)
    operator = rng.choice(["+", "+", "-", "-", "*", "*", "/", "//", "%", "**"])
    text = f"{_formula(rng, left)} {operator} {_formula(rng, operands - left)}"
    return f"({text})" if rng.random() < 0.3 else text


def _query(rng: random.Random, depth: int = 0) -> str:
    def column() -> str:
        return rng.choice(["", "a.", "b."]) + rng.choice(_WORDS)

    def value() -> str:
        forms = [
            f"{column()} * {rng.randint(2, 99)} + {column()}",
            f"{rng.choice(['sum', 'max', 'lower'])}({column()})",
            f"CASE WHEN {column()} > 0 THEN '{_phrase(rng, 2)}' ELSE NULL END",
        ]
        return rng.choice(forms) if rng.random() < 0.4 else column()

    def condition() -> str:
        if depth < 2 and rng.random() < 0.1:
            return f"{column()} IN ({_query(rng, depth + 1)})"
        tests = ["IS NOT NULL", "BETWEEN 10 AND 20.5", "IN (1, 2, 3)", "LIKE 'a%'"]
        return f"{value()} {rng.choice([*tests, f'= {value()}', f'<= {value()}'])}"

    results = [
        value() + rng.choice(["", " AS total"]) for _ in range(rng.randint(1, 6))
    ]
    lines = [f"SELECT {', '.join(results)}", f"FROM {rng.choice(_WORDS)} a"]
    for _ in range(rng.randint(0, 2)):
        join = rng.choice(["JOIN", "LEFT JOIN"])
        lines.append(f"{join} {rng.choice(_WORDS)} b ON {column()} = {column()}")
    lines.append(f"WHERE {condition()}")
    for _ in range(rng.randint(0, 3)):
        lines.append(f"  {rng.choice(['AND', 'OR', 'AND NOT'])} {condition()}")
    if rng.random() < 0.3:
        lines.append(f"GROUP BY {column()} HAVING count(*) > 1")
    if rng.random() < 0.5:
        lines.append(f"ORDER BY {column()} DESC LIMIT {rng.randint(1, 500)}")
    text = "\n".join(lines)
    return text.lower() if rng.random() < 0.3 else text


def _section(rng: random.Random) -> str:
    lines = [f"[{rng.choice(_WORDS)}_{rng.randrange(10**6)}]"]
    for key in rng.sample(_WORDS, rng.randint(3, 12)):
        if rng.random() < 0.1:
            lines.append(f"; {_phrase(rng, 8)}")
        values = [_phrase(rng, 5), str(rng.randrange(10**4)), "yes", f"/srv/{key}"]
        lines.append(f"{key} = {rng.choice(values)}")
    return "\n".join(lines) + "\n"


def _table(rng: random.Random) -> str:
    lines = [f"[[{rng.choice(_WORDS)}]]"]
    for key in rng.sample(_WORDS, rng.randint(3, 12)):
        values = [_phrase(rng, 5), rng.randrange(10**4), True, rng.sample(_WORDS, 3)]
        lines.append(f"{key} = {json.dumps(rng.choice(values))}")
    return "\n".join(lines) + "\n"


def _statement(rng: random.Random) -> str:
    def value(depth: int) -> str:
        operands = [
            chain(depth + 1) if depth < 3 and rng.random() < 0.6 else rng.randrange(99)
            for _ in range(rng.choice([1, 1, 2, 3]))
        ]
        return f" {rng.choice('+*')} ".join(map(str, operands))

    def suffix(kind: str, depth: int) -> str:
        if kind == ".":
            return "." + rng.choice(_WORDS)
        if kind == "[":
            return f"[{value(depth)}]"
        return f"({', '.join(value(depth) for _ in range(rng.randrange(3)))})"

    def chain(depth: int, last: str = "") -> str:
        kinds = [*rng.choices("..[(", k=rng.randrange(3)), *last]
        return rng.choice(_WORDS) + "".join(suffix(kind, depth) for kind in kinds)

    if rng.random() < 0.5:
        return chain(1, "(") + ";"
    return f"{chain(1, rng.choice('.['))} = {value(1)};"
