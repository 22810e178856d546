"""Habits of people who type BNF or EBNF, which show only once the rules are parsed.

`readings` gives such text the meaning that it was meant to have. `bars` and `suspicions`
only warn.
"""

from dataclasses import replace

from llgen.notations.habits.bars import warn_of_bars
from llgen.notations.habits.readings import with_intended_meanings
from llgen.notations.habits.suspicions import warn_of_likely_typos
from llgen.notations.reading.faults import Faults
from llgen.notations.reading.syntax import Draft


def with_habits(draft: Draft, *, is_standard: bool) -> Draft:
    """If the user said that the file `is_standard`, what its standard defines is kept."""
    faults = Faults(draft.diagnostics)
    draft = with_intended_meanings(draft, faults, is_standard=is_standard)
    warn_of_bars(draft, faults, is_standard=is_standard)
    warn_of_likely_typos(draft, faults, is_standard=is_standard)
    return replace(draft, diagnostics=faults.diagnostics)
