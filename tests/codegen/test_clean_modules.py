"""Generated modules pass black, ruff and mypy, whatever the grammar."""

import os
import subprocess
import sys
from pathlib import Path

import black
import pytest

import llgen
from tests import random_grammars
from tests.conditions import test_scanning
from tests.decisions import test_directives, test_factoring, test_precedence
from tests.lexing import test_modes, test_offside
from tests.semantics import test_actions, test_typed_trees
from tests.trees import WORDS, sketch

ROOT = Path(__file__).parent.parent.parent
COUNT = int(os.environ.get("LLGEN_CLEAN_GRAMMARS", "24"))

NAMES = """
<start> ::= <if> <class> <self> <file> <tokens> <error> <text> <a-b> <a_b> <E'> <E_prime> <é ñ>
<if> ::= kinds
<class> ::= Node
<self> ::= TYPE_CHECKING
<file> ::= None
<tokens> ::= 1
<error> ::= _END
<text> ::= type:
<a-b> ::= a
<a_b> ::= A
<E'> ::= ﬁ
<E_prime> ::= fi
<é ñ> ::= µ
"""
AWKWARD = ['"""', "\\", "{{ x }}", "</script>", "\n", "\u2028", "'", "# noqa", "\x00"]
ESCAPES = "!start: " + " ".join(
    '"'
    + "".join(f"\\u{ord(c):04x}" if c < " " else "\\" * (c in '"\\') + c for c in text)
    + '"'
    for text in AWKWARD
)
NESTED_LOOPS = "start: " + '("a" ' * 24 + 'NAME "b")* ' + '"c")* ' * 23 + "\n" + WORDS
MANY_OPTIONS = 'start: ("a" NAME)~0..300\n' + WORDS
LABELS = """
%python {
    import re
    from decimal import Decimal

    def amount(text: str) -> Decimal:
        return Decimal(re.sub("_", '', text))
}
%start sum row
sum[Decimal]: l=sum "+" r=NUMBER => { l + amount(r.text) } | "(" sum ")" | "0" => { Decimal(0) }
row: from=NAME (&{ len(l) < 2 or from_.text == "all" } l+=cell)* ";" later=thunk? -> Row
cell[Decimal]: NUMBER ":" s=sum "." => { s }
thunk: n=NAME => { lambda: n.text }
"""
CODE = """
%python {
    import os  # for the separator
    from math import floor as min_precedence
    from typing import TYPE_CHECKING, Literal; SEEN = {"a"}

    if TYPE_CHECKING:
        from collections.abc import Callable
}
%start e typed list thunk effect
%left "+"
e[int]: a=e "+" b=e => { min_precedence(a / b) } | n=NUMBER => { (m := len(n.text)) * m }
typed: typing=NAME x10=mark? "," x2=table (&{ self.peek().text in SEEN } ns+=NAME)* -> K
mark[Literal['a  b',1]|None]: "!" => { "a  b" }
table[dict[str,  # a comment
           int]]: (&{ not os.sep } "?")* (&{ (p := self.peek()).line < p.end } "-")* => { {} }
list: x=NAME ys+=NUMBER* rest=list => { (x, ys, rest) } | "." y=NAME rest=list => { (y, rest) }
    | ";" => { () }
thunk[Callable[[], int]]: thunk "!" => { lambda: 2 } | "?" => { lambda: 1 }
effect[None]: (&{ SEEN } NUMBER?)? "!" x=NAME => { SEEN.add(x.text) }
"""
WRITTEN = {
    "code": CODE + WORDS,
    "names": NAMES,
    "escapes": ESCAPES,
    "nested_loops": NESTED_LOOPS,
    "many_options": MANY_OPTIONS,
    "labels": LABELS + WORDS,
    "optional_field": 's: t=t n=NAME ("=" v=t)? ns+=NUMBER* -> Decl\nt: NAME\n' + WORDS,
    "nothing": "start:\n",
    "modes": test_modes.STRINGS,
    "antlr": """grammar G; options { caseInsensitive = true; }
        s: e? EOF; e: e '*' e # Times | e '+' e # Plus | ('a'|'b'|'if'|ID) # Word | '(' .*? ')' # Any;
        ID: [\\p{L}]+; NOTE: '(*' (NOTE | .)*? '*)' -> skip; REST: '/*' .*? '*/'; S: '/';""",
    "context": "S -> a A a a | b A b a\nA -> c A | b | ε",
    "calculator": test_actions.CALCULATOR,
    "typed": test_typed_trees.RULES + WORDS,
    "arrows": test_directives.ARROWS + WORDS,
    "statements": test_factoring.STATEMENTS + WORDS,
    "operators": test_precedence.LEVELS + test_precedence.SEVERAL_RULES + WORDS,
}
WITH_TOOLS = {
    "tools": LABELS + "%ignore /#(\\w)\\1|@/\n" + WORDS,
    "stateful": test_scanning.HACK
    + """
%ordered
%extend _item: "(" use ")" | "(" _open declaration ")" | "(" _open use ")" "?" | odd
odd: &("<" declaration) "<" end_line=declaration -> Odd | "<" ">"
_open: %do { self.state.add("(") }
""",
}
FROM_LARK = {
    "lark": test_offside.SEPARATED
    + '%extend start: v\n?v: "(" v ")" | "hi"i | /[h-k]+/ | K\nK.2: "k"\nNL: /\\n */',
    "lark_in_bulk": 'start: "a"+',
}


@pytest.fixture(scope="module")
def folder(tmp_path_factory):
    folder = tmp_path_factory.mktemp("modules")
    sources = {
        name: llgen.generate(llgen.loads(text)) for name, text in WRITTEN.items()
    }
    for name, text in FROM_LARK.items():
        grammar = llgen.loads(text, notation="lark")
        sources[name] = llgen.generate(grammar, extras=["lark"])
    for name, text in WITH_TOOLS.items():
        extras = ["complete", "edit", "stream"]
        sources[name] = llgen.generate(llgen.loads(text), extras=extras)
    for seed in range(COUNT):
        rules = random_grammars.random_grammar(seed)
        spell = (random_grammars.as_shaped, random_grammars.as_actions)[seed // 2 % 2]
        grammar = llgen.loads(spell(rules, seed), notation="llg")
        if llgen.check(grammar).ok:
            sources[f"random_{seed}"] = llgen.generate(grammar)
    for name, source in sources.items():
        (folder / f"{name}_parser.py").write_text(source, encoding="utf-8")
    return folder


@pytest.mark.parametrize(
    "command",
    [
        ["ruff", "check", "--no-cache", "--isolated", "--target-version", "py311"],
        ["ruff", "check", "--no-cache", "--config", str(ROOT / "pyproject.toml")],
        ["mypy", "--strict", "--cache-dir", os.devnull],
    ],
    ids=["ruff", "ruff as configured", "mypy"],
)
def test_checkers_find_nothing(folder, command):
    run = subprocess.run(
        [sys.executable, "-m", *command, "."],
        cwd=folder,
        capture_output=True,
        text=True,
    )
    assert run.returncode == 0, run.stdout + run.stderr


def test_black_changes_nothing(folder):
    for path in sorted(folder.glob("*.py")):
        source = path.read_text(encoding="utf-8")
        # The runtime is the same in all, so it is formatted with one of them only.
        if path.stem not in ("labels_parser", "code_parser", "lark_parser"):
            source = source[: source.index("\n\ndef _run(")]
        assert black.format_str(source, mode=black.Mode()) == source, path.name


def test_any_name_works_and_keeps_its_spelling():
    parser = llgen.compile(llgen.loads(NAMES))
    tree = parser.parse("kinds Node TYPE_CHECKING None 1 _END type: a A ﬁ fi µ")
    assert sketch(tree).endswith("a-b(a) a_b(A) E'(ﬁ) E_prime(fi) é ñ(µ))")
    assert parser.Parser.parse_a_b.__doc__ == "<a_b> ::= A"


def test_grammar_text_stays_text(parser_for):
    parser = parser_for(ESCAPES)
    assert [token.text for token in parser.parse("".join(AWKWARD)).children] == AWKWARD


def test_rules_too_deep_for_python_become_a_loop_over_states(parser_for):
    text = "a " * 24 + "x b" + " c" * 23
    assert sketch(parser_for(NESTED_LOOPS).parse(text)) == "start(x)"
    assert len(parser_for(MANY_OPTIONS).parse("a x " * 300).children) == 300


def test_output_does_not_depend_on_the_hash_seed():
    program = (
        "import hashlib, llgen, sys\n"
        "for text in sys.argv[1:]:\n"
        "    grammar = llgen.loads(text) if chr(10) in text else llgen.load(text)\n"
        "    report = llgen.check(grammar)\n"
        "    source = llgen.generate(grammar) if report.ok else ''\n"
        "    print(hashlib.sha256((source + str([*map(str, report.diagnostics)])).encode()).hexdigest())"
    )
    texts = [str(ROOT / "grammars/python.llg"), WRITTEN["labels"], WRITTEN["context"]]
    texts += [
        random_grammars.as_derivation(random_grammars.random_grammar(s))
        for s in range(16)
    ]
    outputs = {
        subprocess.check_output(
            [sys.executable, "-c", program, *texts],
            env={**os.environ, "PYTHONHASHSEED": seed},
            cwd=ROOT,
        )
        for seed in ("1", "2")
    }
    assert len(outputs) == 1
