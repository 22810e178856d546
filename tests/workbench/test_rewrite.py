import pytest

from llgen.analysis.bnf import expand
from llgen.grammar.diagnostics import GrammarError
from llgen.notations import PRINTED, read_text
from llgen.notations.printing import print_grammar
from llgen.workbench.rewrites import USUAL, Transformation, rewrite
from tests.workbench.oracles import (
    DANGLING,
    EXPRESSION,
    LEFT_RECURSIVE,
    language,
    model,
    random_models,
)


def rules(text, notation="bnf"):
    return expand(model(text, notation)).bodies


@pytest.mark.parametrize(
    "before, options, after",
    [
        (LEFT_RECURSIVE, [], EXPRESSION),
        (DANGLING, [], "S -> if e then S S' | s\nS' -> else S | ε\n"),
        (DANGLING, ["--left-recursion"], DANGLING),
        (LEFT_RECURSIVE, ["--factor"], LEFT_RECURSIVE),
        (LEFT_RECURSIVE, ["--as-written"], LEFT_RECURSIVE),
        (
            "S -> A a | b\nA -> A c | S d | ε\n",
            ["--left-recursion"],
            "S -> A a | b\nA -> b d A' | A'\nA' -> c A' | a d A' | ε\n",
        ),
        (
            "S -> a b c | a b d | a e\n",
            [],
            "S -> a S'\nS' -> b S'' | e\nS'' -> c | d\n",
        ),
        ("S -> S a | S'\nS' -> b\n", [], "S -> S' S''\nS'' -> a S'' | ε\nS' -> b\n"),
        ("S -> a | A B\nA -> b\nB -> B c\nC -> d\n", ["--useless"], "S -> a\n"),
    ],
)
def test_the_classroom_results(run, before, options, after):
    assert rules(run("rewrite", before, *options).stdout) == rules(after)


def test_ebnf_stays_unless_it_must_change_or_is_asked_to(run):
    text = 's: s "+" t | t\nt: "a"* "b" -> bees\n'
    output = run("rewrite", text, suffix="llg").stdout
    assert '"a"* "b" -> bees' in output
    assert "s_tail" in output
    assert "*" not in run("rewrite", text, "--bnf", suffix="llg").stdout


def test_what_is_lost_is_said(run):
    text = '%left "+"\ne: a=e "+" b=e => { a + b }\n | "x" => { 1 }\n'
    result = run("rewrite", text, suffix="llg")
    assert "lose labels, aliases, types or actions: e" in result.stderr
    assert "precedence" in result.stderr
    result = run("rewrite", text, "--as-written", "--to", "wirth", suffix="llg")
    assert "wirth notation has no" in result.stderr


def test_a_level_that_only_a_lost_alternative_used_is_dropped(run):
    text = '%left "+"\n%right SIGN\ne: e "+" e | "+" e %prec SIGN | "x" "y"? -> x\n'
    assert model(run("rewrite", text, suffix="llg").stdout, "llg").diagnostics == ()
    output = run("rewrite", text, "--bnf", suffix="llg").stdout
    assert "%prec SIGN" in output
    assert "-> x" in output


def test_a_rule_with_a_predicate_stays_with_all_that_it_needs(run):
    text = 's: &(t) "a" "b" | "a" "c"\nt: "a" "b"\n'
    result = run("rewrite", text, "--factor", "--useless", suffix="llg")
    assert rules(result.stdout, "llg") == rules(text, "llg")
    assert "&(t)" in result.stdout
    assert "predicates" in result.stderr


def test_an_empty_language_is_refused(run):
    result = run("rewrite", "S -> S a\n")
    assert (result.exit_code, result.stdout) == (1, "")
    assert "derives no sentence" in result.stderr


def test_an_exponential_result_is_refused(run):
    text = "A0 -> A30 x | y\n" + "".join(
        f"A{n + 1} -> A{n} a | A{n} b\n" for n in range(30)
    )
    result = run("rewrite", text)
    assert result.exit_code == 1
    assert "error[limit]" in result.stderr


@pytest.mark.parametrize(
    "wanted", [*({t} for t in Transformation), USUAL, set(Transformation)], ids=len
)
def test_rewriting_keeps_the_language_and_does_its_job(wanted):
    for grammar in random_models(120):
        known, text = language(grammar), grammar.source.text
        try:
            result, _ = rewrite(grammar, wanted, primes=grammar.notation == "bnf")
        except GrammarError:
            assert not known, text
            continue
        assert language(result) == known, text
        bnf = expand(result)
        if Transformation.LEFT_RECURSION in wanted:
            assert not bnf.left_recursive_groups(), text
        if Transformation.FACTOR in wanted:
            for bodies in bnf.bodies.values():
                assert len({body[:1] for body in bodies}) == len(bodies), text
        if Transformation.BNF in wanted:
            assert not bnf.added, text
        if Transformation.USELESS in wanted:
            assert bnf.live == bnf.bodies, text


@pytest.mark.parametrize("notation", list(PRINTED))
def test_every_notation_reads_back_as_the_same_language(notation):
    for grammar in random_models(24):
        if known := language(grammar):
            result, _ = rewrite(grammar, USUAL, primes=notation == "bnf")
            for form in (grammar, result):
                text, _ = print_grammar(form, notation)
                assert language(model(text, notation)) == known, text


def test_the_rules_that_come_from_an_ordered_one_are_ordered():
    grammar = read_text(
        '%ordered s\ns: s "a" s | t\nt: "x" | "x" "y"\n', notation="llg"
    )
    result, _ = rewrite(grammar, USUAL, primes=False)
    assert result.ordered == {"s", "s_tail"}
