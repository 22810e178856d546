"""What there is to say where Lark's way of choosing decides a tree."""

from collections.abc import Iterator, Sequence, Set

from llgen.analysis.choices import Conflict
from llgen.analysis.sets import Sets
from llgen.grammar.codes import Code
from llgen.grammar.diagnostics import Diagnostic
from llgen.grammar.model import Grammar, Rule
from llgen.lexing.samples import Sampler
from llgen.options import Options


def not_lalr(one: Rule, other: Rule) -> Diagnostic:
    between = (
        f"{one.kind} and {other.kind}" if one is not other else f"parts of {one.kind}"
    )
    return Diagnostic(
        "warning",
        Code.NOT_LALR,
        "only Lark's Earley parser takes this grammar, and ambiguous input may get "
        "another tree here than it does there",
        other.span,
        (
            f"Lark's LALR parser cannot choose between {between}",
            "of the alternatives that lead to a whole parse, llgen takes the first written",
        ),
        "if that is what you mean, say so: %ordered",
    )


def ambiguities(
    grammar: Grammar,
    sets: Sets,
    conflicts: Sequence[Conflict],
    contested: Set[Rule],
    sampler: Sampler,
) -> Iterator[Diagnostic]:
    """A warning for each choice in the `contested` rules that is shown to have two trees."""
    suspects = [
        conflict
        for conflict in conflicts
        if conflict.branches[0].rule in contested
        and not (conflict.tokens and grammar.greedy.issuperset(conflict.tokens))
    ]
    if not suspects:
        return
    from llgen.counterexamples.tree_pairs import flat_trees
    from llgen.explanations.diagnosis import diagnose
    from llgen.explanations.grammar_view import GrammarView
    from llgen.explanations.grouping import group_conflicts
    from llgen.explanations.messages import clash_of, example_note, headline, tree_notes

    view = GrammarView(grammar, sets, conflicts, Options(), sampler)
    for diagnosis in diagnose(view, group_conflicts(view, suspects)):
        if (example := diagnosis.example) is None or not example.ambiguous:
            continue
        clash = clash_of(view, example.site, example)
        if grammar.greedy.issuperset(clash.tokens):
            continue
        yield Diagnostic(
            "warning",
            clash.code,
            headline(view, clash, example),
            clash.span,
            (example_note(view, example), *tree_notes(view, example)),
            "as in Lark, taking a token wins over ending a rule before it, and then the "
            "higher priority;\nif that is not what you mean, give this input one tree",
            example.shorter,
            trees=flat_trees(example),
        )
