import json

import pytest

import llgen
from llgen.workbench.recognizers import recognizer
from llgen.workbench.samples import Sampler
from llgen.workbench.study import Study
from tests.cli.running import ROOT, python
from tests.workbench.oracles import EXPRESSION, LEFT_RECURSIVE, language, random_models


@pytest.fixture
def sample(run):
    def as_json(grammar, *options, suffix="bnf"):
        return json.loads(
            run("sample", grammar, "--json", *options, suffix=suffix).stdout
        )

    return as_json


def test_the_shortest_come_in_order_of_length(sample):
    texts = sample(LEFT_RECURSIVE, "--shortest", "-n", 4)
    assert texts[0] == "id"
    assert set(texts[1:]) == {"( id )", "id + id", "id * id"}


def test_a_finite_language(sample):
    assert sample("S -> a | ε\n", "--shortest") == ["", "a"]
    assert sorted(sample("S -> a | b\n", "-n", 4)) == ["a", "a", "b", "b"]


def test_the_seed_decides_and_size_bounds(sample):
    texts = sample(EXPRESSION, "--seed", 1, "-n", 20, "--size", 9)
    assert texts == sample(EXPRESSION, "--seed", 1, "-n", 20, "--size", 9)
    assert texts != sample(EXPRESSION, "--seed", 2, "-n", 20, "--size", 9)
    assert len(set(texts)) == 20
    assert max(len(text.split()) for text in texts) == 9


def test_samples_do_not_depend_on_the_hash_seed():
    command = ["-m", "llgen", "sample", ROOT / "grammars/json.llg"]
    one, other = (python(*command, PYTHONHASHSEED=seed).stdout for seed in "12")
    assert one == other != ""


@pytest.mark.parametrize(
    "grammar",
    [
        's: NAME+ "a"\nNAME: /[ab]/ | /[ab]{2}/\n%ignore " "\n',
        's: NAME NAME+\nNAME: /[a-z]+/\n%ignore ","\n',
        's: NAME ("," NAME)*\nNAME: /[a-z]+/\n',
        '%nonassoc "<"\n%left "+"\ne: e "<" e | e "+" e | N\nN: /[0-9]+/\n',
        's: "a"* ("a" "b" | "c")\n%greedy\n',
        's: !("a" "a") w+\nw: "a" | "b"\n',
        's: ("a" NL | "b" NL IN s OUT)+\nNL: /\\n/\n%indent NL IN OUT\n%ignore " "\n',
    ],
)
def test_samples_parse_where_the_productions_alone_promise_too_much(
    sample, parser_for, grammar
):
    parser = parser_for(grammar)
    for options in ([], ["--shortest"]):
        texts = sample(grammar, *options, suffix="llg")
        assert len(set(texts)) >= 5
        for text in texts:
            parser.parse(text)


def test_json_samples_are_json(sample):
    grammar = (ROOT / "grammars/json.llg").read_text(encoding="utf-8")
    values = [json.loads(text) for text in sample(grammar, "-n", 40, suffix="llg")]
    assert {dict, list, str} <= set(map(type, values))


def test_what_cannot_be_checked_is_said(run):
    result = run("sample", '<s> ::= <missing> "x"\n', "-n", 1)
    assert result.stdout == "missing x\n"
    assert "written as its name: missing" in result.stderr
    assert "gives no parser" in run("sample", "S -> S S | a\n").stderr


@pytest.mark.parametrize(
    "grammar, complaint",
    [
        ('s: "a" s\n', "derives no sentence"),
        ("s: N N\nN: /[a-z]+/\n", "run together"),
        ("s: N N+\nN: /[a-z]+/\n", "run together"),
        (
            "".join(f"r{n}: r{n + 1} r{n + 1}\n" for n in range(60)) + 'r60: "a"\n',
            "up to",
        ),
    ],
)
def test_no_sentence_is_an_error(run, grammar, complaint):
    result = run("sample", grammar, suffix="llg")
    assert result.exit_code == 1
    assert complaint in result.stderr


def test_every_sample_is_in_the_language_and_parses():
    parsed = 0
    for grammar in random_models(30):
        if not (known := language(grammar, 5)):
            continue
        study, text = Study(grammar), grammar.source.text
        generates = study.classification.name is not None
        reader = recognizer(grammar, 3, parser=generates)
        sampler = Sampler(study, reader, grammar.starts[0])
        shortest = sampler.shortest(5)
        samples = shortest + sampler.at_random(3, seed=0, size=5)
        lengths = [len(sample.split()) for sample in shortest]
        assert lengths[: len(known)] == sorted(map(len, known))[:5], text
        for sample in samples:
            assert len(sample.split()) > 5 or sample.replace(" ", "") in known, text
        if reader.parses:
            parser = llgen.compile(llgen.loads(text, notation=grammar.notation))
            parsed += len([parser.parse(sample) for sample in samples])
    assert parsed > 20


@pytest.mark.parametrize(
    "command",
    [
        ["sample"],
        ["report", "-o", "-"],
        ["trace", "--text", ""],
        ["parse", "--text", ""],
    ],
)
def test_an_exponential_tree_for_the_empty_sentence_is_refused(run, command):
    rules = "".join(f"R{n} -> R{n + 1} R{n + 1}\n" for n in range(40))
    result = run(command[0], f"{rules}R40 -> ε\n", *command[1:])
    assert result.exit_code == 1 and "error[limit]" in result.stderr
