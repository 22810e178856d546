"""Reads a text as a file of some name, as a user's grammar would be."""

import llgen
from llgen import notations, pipeline
from llgen.options import Options
from tests.notations.reading import outline


def read(text, name="g.ebnf"):
    return notations.read_text(text, name=name)


def rules(text, name="g.ebnf"):
    found = read(text, name).rules
    return {r.name: [outline(a.body) for a in r.alternatives] for r in found}


def said(text, name="g.ebnf", *, notes=False):
    """What `check` says, but for the conflicts that it resolved."""
    try:
        found = pipeline.build(read(text, name), Options()).report.diagnostics
    except llgen.GrammarError as error:
        found = error.diagnostics
    own = ("unquoted", "white-space") if notes else ()
    return [each for each in found if each.severity != "note" or each.code in own]


def parser_of(text, folder, name="g.ebnf"):
    (folder / name).write_text(text, encoding="utf-8")
    return llgen.compile(llgen.load(folder / name))
