import ast
import runpy
import subprocess
import sys

import pytest

import llgen
from llgen.analysis.conflicts import ll1_conflicts
from llgen.analysis.sets import compute_sets
from tests import random_grammars
from tests.cli.running import ROOT, python, write
from tests.cli.running import llgen as run
from tests.workbench.oracles import EXPRESSION, LEFT_RECURSIVE, all_words, random_ebnf

FEATURES = {
    "names that are not Python's": (
        "bnf",
        "<match> ::= <a-b> <a_b> <E'> <E_prime>\n<a-b> ::= if\n<a_b> ::= ε | class\n"
        "<E'> ::= ( <match> ) | x\n<E_prime> ::= ;\n",
        ["if x ;", "if class (if x;);", "if class class", "ifx;", "if\n\n ?", ""],
    ),
    "text that could escape into code": (
        "llg",
        'start: "\\"\\"\\"" "\\\\" ("{{ x }}" | "\\n" | "\\u2028" | /\'"\\d/)*\n',
        ['"""\\{{ x }}\n\u2028\'"1', '"""\\\n{'],
    ),
    "the longest match": (
        "llg",
        '!start: ("if" | NAME | "=" | "==" | HEX | STRING | "go"i)*\nNAME: /[a-z]+/\n'
        "HEX.2: /[0-9a-f]+/\nSTRING: /([\"'])[a-z]*\\1/\n%ignore /\\s+|#.*/\n",
        ["if iffy === beef 0f GO 'a' # no\n\"b\"", "a 'b\"", "a\r\n  ?"],
    ),
    "classes that overlap": (
        "w3c",
        "hex ::= '0' 'x' [0-9a-f]+ ('.' [0-7])?\n",
        ["0x0a", "0x9.0", "0x9.8", "00"],
    ),
    "a soft keyword": (
        "llg",
        '%soft "to"\n!start: "go" "to" NAME\nNAME: /[a-z]+/\n%ignore " "\n',
        ["go to to", "go to bed", "go bed to"],
    ),
    "placeholders, templates and several starts": (
        "llg",
        '%placeholders\n%start start _pair\nstart: [A B] list{_pair} ["c" | "d" A]\n'
        '_pair: "(" A B\nlist{x}: "<" x* ">"\nA: "a"\nB: "b"\n%extend start: "!" -> bang\n',
        ["<>", "ab<(ab(ab>da", "<>c", "!", "a<"],
    ),
}


def shape(value):
    if isinstance(value, list):
        return list(map(shape, value))
    if hasattr(value, "children"):
        return value.kind, shape(value.children)
    return value and (value.kind, value.text, value.start)


def outcome(parser, text):
    try:
        return shape(parser.parse(text))
    except parser.ParseError as error:
        return "refused", error.offset, error.line, error.column


def assert_alike(grammar, texts):
    default, plain = llgen.compile(grammar), llgen.compile(grammar, plain=True)
    for text in texts:
        case = grammar._model.source.text, text
        assert outcome(plain, text) == outcome(default, text), case


def is_ll1(grammar):
    """Much quicker than a check that explains each conflict."""
    return not ll1_conflicts(grammar._model, compute_sets(grammar._model))


def random_ll1(seeds):
    """Each grammar with its inputs: sentences, near misses and bad characters."""
    for seed in seeds:
        rules = random_grammars.random_grammar(seed)
        for text in (random_grammars.as_shaped(rules, seed), random_ebnf(seed)):
            grammar = llgen.loads(text, notation="llg")
            if is_ll1(grammar) and llgen.check(grammar, strict=True).ok:
                sentences = random_grammars.language(rules, 6)
                near = random_grammars.candidates(rules, sentences, seed)
                yield grammar, [*near, *all_words(), *(f"{s}?a" for s in near[:20])]


@pytest.fixture(scope="module")
def random_cases():
    return list(random_ll1(range(240)))


def test_random_grammars_give_the_same_trees_and_places(random_cases):
    assert len(random_cases) > 30
    for grammar, texts in random_cases:
        assert_alike(grammar, texts)


@pytest.mark.parametrize("name", FEATURES)
def test_features_give_the_same_trees_and_places(name):
    notation, text, inputs = FEATURES[name]
    assert_alike(llgen.loads(text, notation=notation), inputs)


def test_the_textbook_grammars(textbook):
    for case in textbook:
        grammar = llgen.loads(case["grammar"])
        if case["ll1"]:
            assert_alike(grammar, case["accepts"] + case["rejects"])
        else:
            with pytest.raises(llgen.GrammarError):
                llgen.generate(grammar, plain=True)


def test_the_modules_are_clean(random_cases, tmp_path):
    grammars = [llgen.loads(text, notation=n) for n, text, _ in FEATURES.values()]
    for number, grammar in enumerate(grammars + [g for g, _ in random_cases[:30]]):
        write(tmp_path / f"p{number}.py", llgen.generate(grammar, plain=True))
    for tool in (
        ["black", "--check", "-q"],
        ["ruff", "check", "--no-cache", "--config", ROOT / "pyproject.toml"],
        ["mypy", "--strict", "--config-file=", "--cache-dir", tmp_path / ".cache"],
    ):
        result = python("-m", *tool, tmp_path)
        assert result.returncode == 0, result.stdout + result.stderr


def test_the_expression_parser_is_short_and_as_the_readme_shows_it():
    source = llgen.generate(llgen.load(ROOT / "grammars/expression.bnf"), plain=True)
    assert len(source.splitlines()) <= 200
    readme = (ROOT / "README.md").read_text(encoding="utf-8")
    shown = readme[readme.index("    def parse_E_prime") :].partition("```")[0]
    assert shown in source


def test_another_start_can_be_chosen():
    notation, text, _ = FEATURES["placeholders, templates and several starts"]
    parser = llgen.compile(llgen.loads(text, notation=notation), plain=True)
    assert [token.text for token in parser.parse("(ab", start="_pair")] == ["a", "b"]
    with pytest.raises(ValueError, match="not a start rule"):
        parser.parse("", start="list")


def test_a_long_list_parses_and_too_deep_a_one_is_a_parse_error(parser_for, tmp_path):
    parser, limit = parser_for(EXPRESSION, "bnf", plain=True), sys.getrecursionlimit()
    default, text = parser_for(EXPRESSION, "bnf"), "id + " * 500 + "id"
    assert parser.parse(text).pretty() == default.parse(text).pretty()
    text = "id + " * 5_000 + "id"
    with pytest.raises(parser.ParseError, match="nested too deeply"):
        parser.parse(text)
    source = llgen.generate(llgen.loads(EXPRESSION, notation="bnf"), plain=True)
    (tmp_path / "plain.py").write_text(source, encoding="utf-8")
    command = [sys.executable, tmp_path / "plain.py", "-"]
    printed = subprocess.check_output(command, input=text, text=True)
    assert printed == default.parse(text).pretty() + "\n"
    assert sys.getrecursionlimit() == limit


def test_the_script(tmp_path):
    grammar = write(tmp_path / "sums.bnf", "S -> id R\nR -> + id R | ε\n")
    assert run("generate", grammar, "--plain").exit_code == 0
    script = ["-I", "-S", tmp_path / "sums_parser.py"]
    good = python(*script, write(tmp_path / "good.txt", "\ufeffid\r\n"))
    assert (good.returncode, good.stdout) == (0, "S\n  id\n  R\n")
    bad = python(*script, write(tmp_path / "bad.txt", "id\n id"))
    assert bad.returncode == 1
    assert bad.stderr.endswith("bad.txt:2:2: expected + or $end, found 'id'\n")
    assert python(*script, tmp_path / "absent").stderr.startswith("cannot read")


def test_a_conflict_is_shown_with_the_way_out(tmp_path):
    grammar = write(tmp_path / "g.bnf", LEFT_RECURSIVE)
    result = run("generate", grammar, "--plain")
    assert result.exit_code == 1
    assert "E is left-recursive" in result.stderr
    assert "`llgen rewrite`" in result.stderr and "--strict" not in result.stderr
    write(grammar, run("rewrite", grammar).stdout)
    assert run("generate", grammar, "--plain").exit_code == 0


@pytest.mark.parametrize(
    "text, code, message",
    [
        ('start: "a" => { 1 }\n', "unsupported", "Python code"),
        ('start: "a" -> Letter\n', "unsupported", "a class"),
        ('start: !("a" "b") "a"\n', "unsupported", "predicates"),
        ("%declare A\nstart: A\n", "unsupported", "without a pattern"),
        ('%indent N I D\nstart: "a" N I "b" N D\n', "unsupported", "%indent"),
        ("%contextual\nstart: /[a-z]/ /[a-z]+/\n", "unsupported", "their place"),
        ("start: " + '("a" ' * 25 + '"b"' + ')* "c" ' * 25, "limit", "nested loops"),
    ],
)
def test_what_only_the_default_parser_has_is_refused(text, code, message):
    with pytest.raises(llgen.GrammarError) as caught:
        llgen.generate(llgen.loads(text, notation="llg"), plain=True)
    (fault,) = (d for d in caught.value.diagnostics if d.severity == "error")
    assert fault.code == code and message in fault.message


def test_a_project_can_list_one_and_its_edits_are_never_replaced(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    write("g.bnf", EXPRESSION)
    write("pyproject.toml", '[[tool.llgen.parsers]]\ngrammar = "g.bnf"\nplain = true\n')
    assert run("generate").exit_code == run("generate", "--check").exit_code == 0
    assert run("generate", "g.bnf", "--check").exit_code == 1
    output = tmp_path / "g_parser.py"
    write(output, output.read_text(encoding="utf-8") + "MINE = 1\n")
    for arguments in ([], ["g.bnf"], ["g.bnf", "--plain"]):
        result = run("generate", *arguments)
        assert result.exit_code == 2 and "has been edited" in result.stderr
    assert runpy.run_path(str(output))["MINE"] == 1
    assert run("generate", "--force").exit_code == 0


@pytest.mark.parametrize("pattern, needs_3_11", [("(a|ab)", False), ("(?>a|ab)", True)])
def test_only_an_atomic_group_needs_a_recent_python(pattern, needs_3_11, monkeypatch):
    grammar = llgen.loads(f"start: A\nA: /{pattern}c/\n", notation="llg")
    source = llgen.generate(grammar, plain=True)
    code = compile(ast.parse(source, feature_version=(3, 9)), "plain", "exec")
    with monkeypatch.context() as patch:
        patch.setattr(sys, "version_info", (3, 9, 0))
        if needs_3_11:
            with pytest.raises(ImportError, match="needs Python 3.11"):
                exec(code, {"__name__": __name__})
        else:
            exec(code, {"__name__": __name__})
