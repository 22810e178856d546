"""One grammar, parsed by ANTLR and by llgen."""

import re
from functools import cached_property

import llgen
from harness.oracle import Refused, flattened
from llgen.notations import read_file
from llgen.notations.printing import print_grammar
from llgen.options import Settings

NO_ANSWER = object()  # ANTLR itself has crashed


def write(folder, grammars):
    """Each in the file that ANTLR wants it in."""
    folder.mkdir(parents=True, exist_ok=True)
    paths = [folder / f"{re.search(r'grammar (.*?);', g)[1]}.g4" for g in grammars]
    for path, grammar in zip(paths, grammars, strict=True):
        path.write_text(grammar, "utf-8")
    return paths


def tree_or_none(module, text, start="s"):
    try:
        return flattened(module.parse(text, start=start))
    except module.ParseError:
        return None


class Both:
    """Making one raises Refused if ANTLR does not take the grammar."""

    def __init__(self, antlr, folder, grammars):
        self.antlr = antlr
        *others, self.path = write(folder, grammars)
        lexers = [each for each in others if f"tokenVocab={each.stem};" in grammars[-1]]
        antlr.load([*lexers, self.path])

    @cached_property
    def module(self):
        return llgen.compile(llgen.load(self.path, start="s"))

    @cached_property
    def rewritten(self):
        """The parser of the grammar's .llg form."""
        text, losses = print_grammar(
            read_file(self.path, settings=Settings(start=("s",))), "llg"
        )
        assert not losses
        return llgen.compile(llgen.loads(text, notation="llg", start="s"))

    def theirs(self, text):
        try:
            return self.antlr.parse(text, "s")
        except Refused as refusal:
            return NO_ANSWER if "StackOverflowError" in str(refusal) else None

    def agree(self, texts, modules=None):
        """How many of the texts both accept."""
        accepted = 0
        for text in texts:
            expected = self.theirs(text)
            if expected is NO_ANSWER:
                continue
            for module in modules or (self.module, self.rewritten):
                ours = tree_or_none(module, text)
                assert ours == expected, f"{self.path.read_text()}\n{text!r}"
            accepted += expected is not None
        return accepted
