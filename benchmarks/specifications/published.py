"""Reads the grammars of Turtle, SPARQL 1.1, Go and SQL-92 as they are published.

    python -m benchmarks.specifications.published FOLDER

FOLDER holds turtle.ebnf, sparql.ebnf, go.ebnf and sql-92.bnf, each copied from its
standard, and a checkout of w3c/rdf-tests as rdf-tests. Only `%token` and `%ignore` lines
are added. Each W3C syntax test that gets the wrong verdict is listed.
"""

import argparse
import re
from collections import Counter
from collections.abc import Iterator
from pathlib import Path
from typing import Any

import llgen

CONFLICTS = ("first-first", "first-follow", "empty-alternatives")
SKIPPED = "\n%ignore /[ \\t\\r\\n]+/\n%ignore /#[^\\r\\n]*/\n"
TURTLE_TOKENS = """
%token IRIREF PNAME_NS PNAME_LN BLANK_NODE_LABEL LANGTAG INTEGER DECIMAL DOUBLE ANON
%token STRING_LITERAL_QUOTE STRING_LITERAL_SINGLE_QUOTE
%token STRING_LITERAL_LONG_QUOTE STRING_LITERAL_LONG_SINGLE_QUOTE
"""
SPARQL_SUITES = (
    *(f"sparql10/syntax-sparql{number}" for number in range(1, 6)),
    *(f"sparql11/syntax-{name}" for name in ("query", "fed", "update-1", "update-2")),
    *(
        f"sparql11/{name}"
        for name in ("aggregates", "construct", "delete-insert", "grouping")
    ),
)
_TEST = re.compile(
    r"(?:rdf:type|\sa)\s+(?:rdft|mf):(\w+)\s*;(?:(?!rdf:type|\sa\s+mf:).)*?mf:action\s+<([^>]+)>",
    re.DOTALL,
)


def in_any_case(keywords: list[str]) -> str:
    return "".join(f'%token "{word}" "{word}"i\n' for word in dict.fromkeys(keywords))


def tests(folder: Path) -> Iterator[tuple[str, Path]]:
    """The type and the file of each test that says whether a text is well formed."""
    manifest = re.sub(r"(?m)^\s*#.*", "", (folder / "manifest.ttl").read_text("utf-8"))
    for kind, name in _TEST.findall(manifest):
        if re.search("Syntax|TurtleEval", kind):
            yield kind, folder / name


def run(title: str, parser: Any, folders: list[Path]) -> None:
    tally: Counter[tuple[bool, bool]] = Counter()
    for kind, path in (test for folder in folders for test in tests(folder)):
        is_valid = "Negative" not in kind
        start = "UpdateUnit" if path.suffix == ".ru" else None
        try:
            parser.parse(path.read_bytes().decode("utf-8"), start=start)
            accepted = True
        except parser.ParseError:
            accepted = False
        tally[is_valid, accepted] += 1
        if accepted != is_valid:
            verdict = "accepts" if accepted else "refuses"
            print(f"  {verdict} {path.parent.name}/{path.name}")
    valid, invalid = (tally[each, True] + tally[each, False] for each in (True, False))
    print(
        f"{title}: accepts {tally[True, True]} of {valid} valid,"
        f" refuses {tally[False, False]} of {invalid} invalid"
    )


def report(path: Path) -> None:
    found = llgen.check(llgen.load(path)).diagnostics
    said = [each for each in found if each.severity != "note"]
    prose = [each for each in said if "only in words" in each.message]
    conflicts = [each for each in said if each.code in CONFLICTS]
    others = [each for each in said if each not in prose + conflicts]
    print(
        f"{path.name}: {len(prose)} prose rules, {len(conflicts)} conflicts,"
        f" {len(others)} other faults"
    )
    for each in others:
        print(f"  line {each.line}: {each.message}")


def main() -> None:
    arguments = argparse.ArgumentParser(description=__doc__)
    arguments.add_argument("folder", type=Path)
    folder = arguments.parse_args().folder
    suites = folder / "rdf-tests"

    text = (folder / "turtle.ebnf").read_text("utf-8")
    text += TURTLE_TOKENS + SKIPPED + in_any_case(["BASE", "PREFIX"])
    run("Turtle", llgen.compile(llgen.loads(text)), [suites / "rdf/rdf11/rdf-turtle"])

    text = (folder / "sparql.ebnf").read_text("utf-8")
    rules = text.partition("Productions for terminals")[0]
    text += SKIPPED
    for words in dict.fromkeys(re.findall(r"'([A-Za-z][\w ]+)'", rules)):
        pattern = words.replace(" ", r"(?:\s|#.*\n)+")
        text += f'%token "{words}" ' + (
            f"/{pattern}/i\n" if " " in words else f'"{words}"i\n'
        )
    grammar = llgen.loads(text, start=["QueryUnit", "UpdateUnit"])
    run(
        "SPARQL", llgen.compile(grammar), [suites / "sparql" / s for s in SPARQL_SUITES]
    )

    report(folder / "go.ebnf")
    report(folder / "sql-92.bnf")


if __name__ == "__main__":
    main()
