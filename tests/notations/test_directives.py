import pytest

from llgen.grammar.model import Origin
from llgen.grammar.patterns import Regex
from llgen.notations import read_text
from tests.notations.reading import diagnostics

EXPRESSIONS = {
    "llg": 'e: e "+" e | "-" e %prec NEG | "if" num',
    "bnf": "e -> e + e | - e %prec NEG | if num",
    "iso": 'e = e, "+", e | "-", e %prec NEG | "if", num;',
    "wirth": 'e = e "+" e | "-" e %prec NEG | "if" num.',
    "w3c": 'e ::= e "+" e | "-" e %prec NEG | "if" num',
    "pgen": "e: e '+' e | '-' e %prec NEG | 'if' num",
}
DIRECTIVES = """
%start e
%left "+" "-"  // the loosest
%right NEG
%greedy "+"
%soft "if"
%contextual
%token num /[0-9]+/  # digits
%ignore /_/
"""


@pytest.mark.parametrize("notation", EXPRESSIONS)
def test_directives_work_in_every_notation(notation):
    grammar = read_text(EXPRESSIONS[notation] + DIRECTIVES, notation=notation)
    plus, minus, if_ = (w if notation == "bnf" else f'"{w}"' for w in ("+", "-", "if"))
    assert not grammar.diagnostics
    assert [(level.associativity, level.names) for level in grammar.levels] == [
        ("left", (plus, minus)),
        ("right", ("NEG",)),
    ]
    assert grammar.rules[0].alternatives[1].precedence == "NEG"
    assert (grammar.greedy, grammar.soft) == ({plus}, {if_})
    assert grammar.contextual
    assert grammar.token["num"].pattern == Regex("[0-9]+")
    assert [token.name for token in grammar.tokens if token.ignored] == ["/_/"]


def test_a_literal_in_a_directive_means_its_named_token():
    grammar = read_text('%left "+"\ne: e PLUS e | "x"\nPLUS: "+"')
    assert grammar.levels[0].names == ("PLUS",)


def test_bare_greedy_names_every_token():
    assert read_text("%greedy\nS -> a b").greedy == {"a", "b"}


@pytest.mark.parametrize("rule", ["a: NL IN OUT", "a -> NL IN OUT"])
def test_indent_supplies_its_tokens(rule):
    grammar = read_text(f"%indent NL IN OUT\n{rule}")
    assert grammar.token["NL"].pattern == Regex(r"\r?\n")
    assert grammar.token["IN"].origin is grammar.token["OUT"].origin is Origin.EXTERNAL
    assert grammar.indent.dedent == "OUT"


@pytest.mark.parametrize(
    "line, words",
    [
        ('%greedy "els"', 'did you mean "else"?'),
        ("%start stmts", "did you mean stmt?"),
        ("%left PLUS", "not a token"),
        ('%left "else" "else"', "already has a precedence"),
        ("%left", "at least one"),
        ("%contextual stmt", "takes nothing"),
        ("%indent A B", "three names"),
        ('other: "x" %prec HIGH', "%right HIGH"),
    ],
)
def test_bad_directives(line, words):
    (found,) = diagnostics(f'stmt: "if" "else"\n{line}', "llg")
    assert (found.code, found.line) == ("bad-directive", 2)
    assert words in f"{found.message} {found.help}"


@pytest.mark.parametrize(
    "text, skips",
    [
        ("S -> a b", True),
        ("S -> a b\n%ignore", False),
        ('S -> "a" " " "b"', False),
        ('S -> "end if"', True),
        ('S -> a s\n%token s /"[^"]*"/', True),
        ("S -> a s\n%token s /[^a]+/", False),
        ("S -> a s\n%token s /(?:x|y*)\\s/", False),
        ("S -> a s\n%token s /(/", True),
        ("S ::= [^a]", False),
    ],
)
def test_white_space_is_skipped_unless_a_terminal_can_match_it(text, skips):
    assert any(token.ignored for token in read_text(text).tokens) == skips
