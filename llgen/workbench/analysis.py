"""The public result of `llgen.analyze`."""

from typing import Any

from llgen.analysis.first_k import DeepTable, Words
from llgen.grammar.model import Grammar
from llgen.workbench.study import Study, inspect
from llgen.workbench.tables.steps import steps


class Analysis:
    """The sets, the table and the class of a grammar as written.

    Each property is a fresh copy of the field of that name in `analyze --json`.
    """

    def __init__(self, study: Study) -> None:
        self._study = study

    @property
    def grammar_class(self) -> str | None:
        """The field `class`: the strictest class that fits, or None."""
        return self._study.classification.name

    @property
    def reason(self) -> str:
        """Why the grammar is in its class, and in no stricter one."""
        return self._study.reason

    @property
    def ll1(self) -> bool:
        return self._study.ll1

    @property
    def nullable(self) -> list[str]:
        return sorted(n for n in self._study.nullable if n in self._study.grammar.rule)

    @property
    def first(self) -> dict[str, list[str]]:
        return {n: list(self._study.first[n]) for n in self._study.grammar.rule}

    @property
    def follow(self) -> dict[str, list[str]]:
        return {n: list(self._study.follow[n]) for n in self._study.grammar.rule}

    @property
    def predict(self) -> list[list[str]]:
        """One list for each of the grammar's own productions, in order."""
        own = self._study.grammar.rule
        return [list(s) for p, s in self._study.predict.items() if p.head in own]

    @property
    def table(self) -> dict[str, dict[str, list[int]]]:
        """For each rule and token, the numbers of the productions that it selects."""
        table = self._study.table
        return {
            rule: {
                table.name(kind): [production.number for production in row[kind]]
                for kind in table.columns
                if kind in row
            }
            for rule, row in table.cells.items()
        }

    def __repr__(self) -> str:
        name = self._study.grammar.source.name
        return f"<Analysis of {name!r}: {self._study.verdict}>"

    def _repr_html_(self) -> str:
        from llgen.workbench.pages.notebook import analysis_html

        return analysis_html(self._study)


def analyze(grammar: Grammar, k: int | None) -> Analysis:
    inspect(grammar)
    return Analysis(Study(grammar, k))


def as_json(study: Study, *, with_steps: bool = False) -> dict[str, Any]:
    """What `analyze --json` prints."""
    analysis, bnf, table = Analysis(study), study.bnf, study.table
    nullable = set(study.nullable)
    fields: dict[str, Any] = {
        "class": analysis.grammar_class,
        "class_known": study.class_known,
        "reason": analysis.reason,
        "ll1": analysis.ll1,
        "productions": [
            {"number": p.number, "head": p.head, "body": list(p.body)}
            for p in bnf.productions
        ],
        "nullable": analysis.nullable,
        "first": analysis.first,
        "follow": analysis.follow,
        "predict": analysis.predict,
        "table": analysis.table,
        "conflicts": [[rule, table.name(kind)] for rule, kind in table.conflicts],
        "expansion": {
            name: {
                "rule": added.owner,
                "text": added.text,
                "nullable": name in nullable,
                "first": study.first[name],
                "follow": study.follow[name],
                "predict": [study.predict[p] for p in bnf.rules[name]],
            }
            for name, added in bnf.added.items()
        },
        "lookahead": study.deep and _deep_json(study, study.deep),
    }
    if with_steps:
        fields["steps"] = {k: v for s in steps(study) for k, v in s.fields.items()}
    return fields


def _deep_json(study: Study, deep: DeepTable) -> dict[str, Any]:
    name = study.table.name

    def spelled(words: Words) -> list[list[str]]:
        return sorted([name(kind) for kind in word] for word in words)

    return {
        "k": deep.k,
        "first": {rule: spelled(words) for rule, words in deep.first.items()},
        "follow": {rule: spelled(words) for rule, words in deep.follow.items()},
        "table": [
            {
                "rule": row.rule,
                "context": None if row.context is None else spelled(row.context),
                "lookahead": [name(kind) for kind in word],
                "productions": [production.number for production in cell],
            }
            for row in deep.rows
            for word, cell in row.cells.items()
        ],
    }
