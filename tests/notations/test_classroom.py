"""Grammars as lectures print them."""

import json
import random
from pathlib import Path

import pytest

import llgen
from llgen.analysis.bnf import expand
from llgen.notations import read_text
from llgen.notations.printing import print_grammar
from tests.cli.running import llgen as run
from tests.cli.running import write
from tests.notations.reading import accepts, diagnostics, places

CASES = json.loads(Path(__file__).with_name("classroom.json").read_text("utf-8"))
FIELDS = ["grammar_class", "nullable", "first", "follow", "predict", "table"]


def analysis(text):
    found = llgen.analyze(llgen.loads(text))
    return [getattr(found, field) for field in FIELDS]


def productions(text):
    grammar = read_text(text)
    assert grammar.notation == "bnf"
    return [(each.head, each.body) for each in expand(grammar).productions]


def assert_read_as(text, spaced):
    assert productions(text) == productions(f"%words\n{spaced}")


@pytest.mark.parametrize("case", CASES, ids=lambda case: case["name"])
def test_the_cases(case):
    assert not diagnostics(case["grammar"], None)
    if "same_as" in case:
        assert analysis(case["grammar"]) == analysis(case["same_as"])
    else:
        parser = llgen.compile(llgen.loads(case["grammar"]))
        assert all(accepts(parser, text) for text in case["accepts"])
        assert not any(accepts(parser, text) for text in case.get("rejects", []))


def test_the_textbook_grammars_without_their_spaces(textbook):
    tried = 0
    for case in textbook:
        symbols = set(case["grammar"].split()) - {"->", "id", "num"}
        if all(len(symbol.rstrip("'")) == 1 for symbol in symbols):
            tried += 1
            joined = case["grammar"].replace(" ", "")
            if not diagnostics(joined, None):
                assert analysis(joined) == analysis(case["grammar"]), case["name"]
            else:
                assert {d.code for d in diagnostics(joined, None)} == {"joined-symbols"}
    assert tried > 25


def random_lecture(seed):
    rng = random.Random(seed)
    names = rng.choice([["S", "A", "B"], ["E", "E'", "T"], ["S", "X", "Y"]])
    names = names[: rng.randint(1, 3)]
    alphabets = ["ab", "abcdef", "01", "xyz", "a()", "pqr", "aeiou", "rst", "a+-*"]
    alphabets += ["id", "ifn", "a=<>", "a.b", "a,;", "ab#", "xy!&", "a/*", "()[]"]
    words = rng.choice([[], [], [], ["num"], ["id"], ["if", "then"]])
    symbols = names + list(rng.choice(alphabets)) + words

    def body():
        return " ".join(rng.choices(symbols, k=rng.randint(0, 4))) or "ε"

    return "".join(f"{name} → {body()} | {body()}\n" for name in names)


def test_random_grammars_without_spaces_are_never_misread_in_silence():
    silent = 0
    for seed in range(400):
        spaced = random_lecture(seed)
        if not diagnostics(spaced, None):
            assert_read_as(spaced, spaced)
        if not diagnostics(joined := spaced.replace(" ", ""), None):
            silent += 1
            assert productions(joined) == productions(spaced), joined
    assert silent > 140


@pytest.mark.parametrize(
    "text, spaced",
    [
        ("E → E+E | E-E | -E | id*id", "E → E + E | E - E | - E | id * id"),
        ("S → SS+ | SS* | a", "S → S S + | S S * | a"),
        ("R → R+R | RR | R* | a", "R → R + R | R R | R * | a"),
        ("S → 1S0 | 10", "S → 1 S 0 | 1 0"),
        ("S → ifEthenS | id:=E\nE → num", "S → if E then S | id := E\nE → num"),
        ("S → aS₁ | b\nS₁ → S₁S | c", "S → a S₁ | b\nS₁ → S₁ S | c"),
        ("S → AA1\nA → a\nA1 → SA", "S → A A1\nA → a\nA1 → S A"),
        ("L → aL’\nL’ →  ;LL’ | ε", "L → a L'\nL' → ; L L' | ε"),
        ("E → aE`\nE` → +E | ε", "E → a E'\nE' → + E | ε"),
        ("𝑆 → 𝑎𝑆𝑏 | 𝜀", "S → a S b | ε"),
        (
            "Sum → NumRest\nRest → +Sum\nNum → n",
            "Sum → Num Rest\nRest → + Sum\nNum → n",
        ),
        ("sum → sum-term | term\nterm → x", "sum → sum - term | term\nterm → x"),
        ("S → ERE\nR → < | <= | <>\nE → x", "S → E R E\nR → < | <= | <>\nE → x"),
        ("F → id | num", "F → id | num"),
        ("S → aS$", "S → a S"),
        ("S → aF(*a\nF → *)a", "S → a F ( * a\nF → * ) a"),
        ("S → AB | CD\nA → a\nC → c", "S → A B | C D\nA → a\nC → c"),
        ("%letters\nSum → ifSum | <=", "Sum → i f Sum | < ="),
        ("%letters\n%token id /x/\nS → id+ab", "%token id /x/\nS → id + a b"),
        ("%left ab\nS → aSb | ab", "S → a S b | ab"),
        # Labels, headings and punctuation.
        ("Take this grammar:\n(a) S ---> aS\n• S → b", "S → a S | b"),
        ("G[S]: S → aS | b", "S → a S | b"),
        ("R1: S ::= a\nLists:\nR2: S ::= b", "S → a | b"),
        ("S → aS (1)\n  | b (2)", "S → a S | b"),
        ("s → f (1) | g (R1) | R1", "s → f ( 1 ) | g ( R1 ) | R1"),
        ("1. S → aA    3. A → c\n2. S → b", "S → a A\nA → c\nS → b"),
        ("S → aA, A → b; A → ε.", "S → a A\nA → b | ε"),
        ("P = { S → aA,\n      A → b }.", "S → a A\nA → b"),
        ("S → AB | c A → a B → b", "S → A B | c\nA → a\nB → b"),
        ("S → AB;\nA → a;\nB → b;", "S → A B\nA → a\nB → b"),
        ("s → x = e ;\ne → x ;", "s → x = e ;\ne → x ;"),
        ("T → int | T → T | ( T → T )", "T → int | T → T | ( T → T )"),
        # LaTeX.
        (r"\[ S \to aS \mid \lambda \]", "S → a S | ε"),
        (r"S → aS \mid $\varepsilon$", "S → a S | ε"),
        (
            "\\begin{align*}\nS &\\to \\textbf{if}\\; E\\, S_{1} \\\\ % note\n"
            "  &\\mid \\{ S \\} \\\\ S_1 &\\to E^{\\prime}\\texttt{;} x \\\\\n"
            "E &\\to \\alpha \\times \\$ \\quad E' \\to \\text{\\&}\n\\end{align*}",
            "S → if E S_1 | { S }\nS_1 → E' ; x\nE → α × $\nE' → &",
        ),
        (r"$\langle s \rangle \to x \langle s \rangle \mid y$", "<s> → x <s> | y"),
        ('S → "\\to" | "\\mid" # \\to', 'S → "\\to" | "\\mid"'),
    ],
)
def test_forms(text, spaced):
    assert_read_as(text, spaced)
    assert not diagnostics(text, None)


@pytest.mark.parametrize(
    "text",
    [
        "S → IF E THEN S ELSE S | L\nL → END\nE → NUM",
        "Sum → Sum + Term | Term\nTerm → intLit | toString | Terms | ID",
        "word → c++ | #include | set! | a.out | x-ray | 3.14 | -1.0 | and/or",
        "S → NP V\nNP → the N\nN → cat | bed\nV → saw",
        "decl → data type | datatype\ndata → x\ntype → y",
    ],
)
def test_words_stay_whole(text):
    assert_read_as(text, text)
    assert not read_text(text).as_read
    assert not diagnostics(text, None)


@pytest.mark.parametrize(
    "text, word, apart",
    [
        ("A → B | a\nB → ab", "ab", "a b"),
        ("<S> ::= 0<S>1 | 01", "01", "0 1"),
        ("E → E1 + T\nT → id", "E1", "E 1"),
        ("S → iSd | id", "id", "i d"),
        ("Decl → Type Name | TypeName\nType → x\nName → y", "TypeName", "Type Name"),
    ],
)
def test_a_word_that_could_be_either_names_both_directives(text, word, apart):
    (found,) = diagnostics(text, None)
    assert (found.code, found.span.text) == ("joined-symbols", word)
    assert "%letters" in found.help and "%words" in found.help
    assert found.help.endswith(f": {apart}")
    assert any(word in body for _, body in productions(text))
    assert not diagnostics(f"%words\n{text}", None)
    bodies = [" ".join(body) for _, body in productions(f"%letters\n{text}")]
    assert any(apart in body for body in bodies)


@pytest.mark.parametrize(
    "text, spaced, message",
    [
        ("A → Aa / b", "A → A a | b", '"/" is read as one'),
        ("T → *T / /T / ε", "T → * T | / T | ε", '"/" is read as one'),
        ("S → aS | ∈", "S → a S | ε", "the empty string"),
        ("R → ∈ | ⊆", "R → ∈ | ⊆", "a terminal"),
        ("S → aSb | e", "S → a S b | e", "a terminal"),
        ("S → aS\n    b", "S → a S b", "more of the last alternative"),
        ("s → a\nas shown above", "s → a as shown above", "more of the last"),
        ("S → aS'", "S → a S'", "S' has no rule"),
        ("S → aS | b.", "S → a S | b .", "a terminal"),
        ("s → x   (base case)", "s → x ( base case )", "read as symbols"),
        ("s → x ( , x )*", "s → x ( , x ) *", "a terminal"),
        ("F → P* | P\nP → a", "F → P * | P\nP → a", "a terminal"),
        ("S → aS\nG2:\nS → b", "S → a S | b", "join those above"),
        ("S → aS | b\naS → b", "S → aS | b\naS → b", "name of one rule"),
    ],
)
def test_a_guess_is_never_silent(text, spaced, message):
    assert_read_as(text, spaced)
    (found,) = diagnostics(text, None)
    assert found.severity == "warning" and message in found.message


def test_repetition_is_the_same_as_where_literals_are_quoted():
    rest = "\nstep → x\nname → y"
    bare = llgen.compile(llgen.loads("block → name? step+ ; step* end" + rest))
    assert [accepts(bare, t) for t in ("y x x ; end", "x ; x end", "; end")] == [
        1,
        1,
        0,
    ]


@pytest.mark.parametrize(
    "body, symbols",
    [
        ("aSb", ("aSb",)),
        ("S* a", ("S", "*", "a")),
        ("a (R1)", ("a", "(", "R1", ")")),
        ("a, S → b", ("a", ",", "S", "→", "b")),
        ("a \\mid 𝑏", ("a", "\\mid", "𝑏")),
        ("a / S", ("a", "/", "S")),
        ("a\nThen:\nS → a", ("a", "Then:")),
    ],
)
def test_words_keeps_the_reading_of_the_first_release(body, symbols):
    assert productions(f"%words\nS → {body}")[0] == ("S", symbols)


@pytest.mark.parametrize(
    "text, place",
    [
        ("%letters\n%words\nS → a", (2, 1, "bad-directive")),
        ("S → a\n%letters S", (2, 1, "bad-directive")),
        ("S \\to a \\\\\nS \\to \\fancy b", (2, 7, "syntax")),
        ("{ S → aA,\nA → b", (2, 1, "syntax")),
    ],
)
def test_faults(text, place):
    assert places(text, None) == [place]


@pytest.mark.parametrize("body", ["aSb | S", "ab | a", "a ( R1 )", "a / S"])
def test_printing_keeps_the_terminals_whole(body):
    text = f"%words\nS → {body}"
    printed, _ = print_grammar(read_text(text), "bnf")
    assert productions(printed) == productions(text)


def test_the_commands_show_the_grammar_as_it_was_read(tmp_path):
    path = write(tmp_path / "g.txt", "Rule 1: S → aSb | id\n")
    for command in (["check"], ["analyze"], ["report", "-o", "-"]):
        shown = run(*command, path).stdout
        assert "S → a S b" in shown and "The terminals are: a b id" in " ".join(
            shown.split()
        )
    assert run("parse", path, "--text", "aaidbb").exit_code == 0
    assert run("check", write(path, "S → a S b | id\n")).stdout.count("\n") == 1


def test_a_parser_from_latex_stays_fresh(tmp_path):
    path = write(tmp_path / "g.bnf", "$S \\to aS \\mid b$\n")
    assert run("generate", path).exit_code == 0
    assert run("generate", path, "--check").exit_code == 0


@pytest.mark.parametrize(
    "text, notation",
    [
        ("[1] doc ::= 'x' Other", "w3c"),
        ('rule1: item -> alias\nitem: "\\to"', "llg"),
        ("(* S \\to a *)\ns = 'a' ;", "iso"),
    ],
)
def test_other_notations_are_not_taken_for_a_lecture(text, notation):
    assert read_text(text).notation == notation


@pytest.mark.parametrize(
    "text",
    [
        *("S → f | inSS", "S → fS | Sdef", "A → aA | ADD", "S → idS | ε"),
        *("S → a<=S | a", "S → ==", "S → aS...", "S → <S>S | ε", "S → aS | a..b"),
    ],
)
def test_symbols_that_spell_something_else_by_chance_get_a_warning(text):
    assert [each.code for each in diagnostics(text, None)] == ["joined-symbols"]
