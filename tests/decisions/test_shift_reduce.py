"""Levels of precedence decide between ending an alternative and going on, as in yacc."""

import itertools
import random

import pytest
from sly import yacc

from tests.trees import codes, diagnostics, refusal, sketch

LEVELS = '%nonassoc THEN\n%nonassoc "else"\n'
TWO_FORMS = 's: "if" s %prec THEN -> short | "if" s "else" s -> long | "x" -> x\n'
SPACES = '%ignore " "\n'


@pytest.mark.parametrize("k", [None, 1])
@pytest.mark.parametrize(
    "levels", [LEVELS, '%right THEN "else"\n', '%left THEN\n%left "else"\n']
)
def test_else_goes_to_the_nearest_if(parser_for, levels, k):
    parser = parser_for(levels + TWO_FORMS + SPACES, k=k)
    assert sketch(parser.parse("if if x else x")) == "short(long(x() x()))"
    assert not hasattr(parser.Parser, "predict")


@pytest.mark.parametrize(
    "rules",
    [
        '%right "if" "else"\ns: "if" s ("else" s)? | "x"\n',
        '%right "if" "else"\ns: a | b | "x"\na: "if" s\nb: "if" s "else" s\n',
        LEVELS + 's: "if" s ("else" s)? %prec THEN | "x"\n',
        LEVELS + 's: "if" s tail | "x"\ntail: %prec THEN | "else" s\n',
        "%ordered\n" + LEVELS + TWO_FORMS,
        # Only a prediction tells the last two alternatives from the first two.
        LEVELS + TWO_FORMS + ' | p "!" | "if" q "?"\np: "(" p? ")"\nq: "(" q? ")"\n',
    ],
)
def test_other_ways_to_write_it(parser_for, rules):
    tree = parser_for(rules + SPACES).parse("if if x else x")
    assert "if x else x" in [node.text for node in tree.walk()]
    assert not codes(rules + SPACES, "warning")


def test_a_conditional_among_operators(parser_for):
    rules = """
?e: "if" e "then" e -> short | "if" e "then" e "else" e -> long | e "+" e -> add | X
X: "x"
"""
    levels = '%nonassoc "then"\n%nonassoc "else"\n'
    parser = parser_for(f'{levels}%left "+"{rules}{SPACES}')
    tree = parser.parse("if x then if x then x + x else x + x")
    assert sketch(tree) == "short(x long(x add(x x) add(x x)))"
    (error,) = diagnostics(f'%left "+"\n{levels}{rules}')
    assert "looser than every infix and postfix operator" in str(error)


def test_an_alternative_that_ends_in_a_loop_of_another_rule(parser_for):
    rules = """
start: e | "!" atom
?e: e "+" e -> add | e "*" e -> mul | atom
?atom: "f" e %prec BODY -> function | X
X: "x"
"""
    parser = parser_for(f'%nonassoc BODY\n%left "+"\n%left "*"{rules}')
    assert sketch(parser.parse("x*fx*x+x")) == "start(mul(x function(add(mul(x x) x))))"
    (error,) = diagnostics(f'%left "+"\n%left "*"\n%nonassoc BODY{rules}')
    assert "every alternative that ends in e needs a lower level" in str(error)


@pytest.mark.parametrize(
    "levels",
    ['%left THEN "else"\n', '%nonassoc THEN "else"\n', '%left "else"\n%left THEN\n'],
)
def test_levels_that_never_shift_get_a_warning(parser_for, levels):
    grammar = levels + TWO_FORMS + SPACES
    assert codes(grammar, "warning") == ["never-taken"]
    assert refusal(parser_for(grammar), "if x else x").found == '"else"'


def test_an_alternative_without_a_level_is_a_conflict():
    (error,) = diagnostics('%right "else"\ns: "if" s | "if" s "else" s | "x"\n')
    assert "needs a level too, from %prec" in str(error)


def test_the_levels_of_operators_take_no_sentence_from_other_rules(parser_for):
    rules = """
%left "*"
?e: e "*" e -> product | "new" type | X
type: X "*" "*"* ("[" "]")?
X: "x"
"""
    assert sketch(parser_for(rules).parse("newx***x")) == "product(type(x) x)"


def test_ordered_comes_before_a_level_that_no_prec_asks_for(parser_for):
    rules = 's: "if" s "else" s -> long | "if" s -> short | "x" -> x\n'
    parser = parser_for(f'%ordered\n%right "if" "else"\n{rules}{SPACES}')
    assert sketch(parser.parse("if if x else x")) == "long(short(x()) x())"


def shift_reduce_parser(levels, productions):
    """sly's LALR(1) table, as a function from letters to a `sketch` or None."""
    grammar = yacc.Grammar(list("iwexy"))
    for number, (associativity, names) in enumerate(levels, 1):
        for name in names:
            grammar.set_precedence(name, associativity, number)
    for body in productions:
        grammar.add_production("s", body)
    grammar.set_start("s")
    table = yacc.LRTable(grammar)

    def parse(text):
        stack, tokens = [(0, "")], [*text, "$end"]
        while action := table.lr_action[stack[-1][0]].get(tokens[0]):
            if action > 0:
                stack.append((action, tokens.pop(0)))
                continue
            size = grammar.Productions[-action].len
            node = f"s({' '.join(tree for _, tree in stack[-size:])})"
            stack[-size:] = [(table.lr_goto[stack[-size - 1][0]]["s"], node)]
        return stack[-1][1] if action == 0 else None

    return parse


@pytest.mark.parametrize("seed", range(16))
def test_random_levels_decide_as_in_sly(parser_for, seed):
    rng = random.Random(seed)
    names = rng.sample("iweyP", 5)
    cuts = sorted({0, 5, *rng.sample(range(5), 2)})
    levels = [
        (rng.choice(["left", "right", "nonassoc"]), names[start:stop])
        for start, stop in itertools.pairwise(cuts)
    ]
    written = [
        "i s %prec P",
        "i s e s",
        "w s",
        rng.choice(["w s e s", "w s y"]),
        "x",
        "y",
    ]
    productions = [each.split() for each in rng.sample(written, 6)]

    def spelled(symbols):
        return " ".join(f'"{each}"' if each in "iwexy" else each for each in symbols)

    lines = [f"%{associativity} {spelled(row)}" for associativity, row in levels]
    lines += ["!s: " + " | ".join(map(spelled, productions))]
    parser = parser_for("\n".join(lines))
    reference = shift_reduce_parser(levels, productions)
    for depth, tails in itertools.product(range(4), range(3)):
        for head in itertools.product("iw", repeat=depth):
            for tail in itertools.product(["ex", "eix", "y"], repeat=tails):
                text = "".join([*head, "x", *tail])
                tree, errors = parser.parse_recovering(text)
                assert (None if errors else sketch(tree)) == reference(text), text
