"""All the forms of a grammar, and who can take text from whom."""

from collections.abc import Sequence

from llgen.grammar import intervals
from llgen.grammar.budget import OverBudget
from llgen.lexing.forms import Form
from llgen.lexing.overlaps import Outcome, Overlaps
from llgen.lexing.scoring import NO_MATCH, WHOLE


class LongestMatch:
    """Forms in the order that resolves ties. Making one may be OverBudget."""

    def __init__(self, forms: Sequence[Form], overlaps: Overlaps) -> None:
        self.forms = tuple(forms)
        self.overlaps = overlaps
        self.rank = {form: index for index, form in enumerate(forms)}
        self.rivals = overlaps.rivals(forms)

    def can_beat(self, rival: Form, form: Form) -> bool:
        """Whether the rival can be the token at a place where the form matches."""
        outcomes = self.overlaps.outcomes(rival, form)
        ahead = self.rank[rival] < self.rank[form]
        return Outcome.LONGER in outcomes or (ahead and Outcome.TIE in outcomes)

    def threats(self, form: Form) -> list[Form]:
        """The forms of other kinds that can beat this one."""
        others = (rival for rival in self.rivals[form] if rival.kind != form.kind)
        return [rival for rival in others if self.can_beat(rival, form)]

    def has_fallback(self, form: Form) -> bool:
        """Whether another form can match where this one fails."""
        outcomes = (self.overlaps.outcomes(form, rival) for rival in self.rivals[form])
        return any(Outcome.ABSENT in each for each in outcomes)

    def skips_spaces(self) -> bool:
        """Whether a space is ignored, in a run that no other form can start in."""
        return any(
            form.token.ignored
            and form.run
            and intervals.contains(form.run.chars, " ")
            and not self.rivals[form]
            for form in self.forms
        )

    def winner(self, forms: Sequence[Form], scores: Sequence[int]) -> Form:
        """The token among forms whose matches have these scores. One must match."""
        ranks = (-self.rank[form] for form in forms)
        return self.forms[-max(zip(scores, ranks, strict=True))[1]]

    def winning_text(self, form: Form, rivals: Sequence[Form]) -> str | None:
        """The plainest text where the form beats the rivals. May be OverBudget."""
        partial = None
        forms = [form, *rivals]
        try:
            for scores, text in self.overlaps.texts(forms, for_first=True):
                if scores[0] != NO_MATCH and self.winner(forms, scores) is form:
                    if scores[0] == WHOLE:
                        return text
                    partial = partial or text
        except OverBudget:
            if partial is None:
                raise
        return partial
