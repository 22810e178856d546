r"""The names in `\p{...}` that mean other characters to ANTLR than in llgen's table."""

from llgen.grammar import intervals
from llgen.grammar.intervals import Ranges
from llgen.regex.properties import characters_with

# An early form of Extended_Pictographic, which leaves out the emoji of its time.
_EARLY_PICTOGRAPHS = """
    2388 2605 2607-260D 260F-2610 2612 2616-2617 2619-261C 261E-261F 2621 2624-2625
    2627-2629 262B-262D 2630-2637 263B-2647 2654-265F 2661-2662 2664 2667 2669-267A
    267C-267E 2680-2691 2695 2698 269A 269D-269F 26A2-26A9 26AC-26AF 26B2-26BC 26BF-26C3
    26C6-26C7 26C9-26CD 26D0 26D2 26D5-26E8 26EB-26EF 26F6 26FB-26FC 26FE-2701 2703-2704
    270E 2710-2711 2765-2767 1F000-1F003 1F005-1F0FF 1F10D-1F10F 1F12F 1F16C-1F16F
    1F1AD-1F1E5 1F203-1F20F 1F23C-1F23F 1F249-1F24F 1F252-1F2FF 1F322-1F323 1F394-1F395
    1F398 1F39C-1F39D 1F3F1-1F3F2 1F3F6 1F4FE 1F53E-1F548 1F54F 1F568-1F56E 1F571-1F572
    1F57B-1F586 1F588-1F589 1F58E-1F58F 1F591-1F594 1F597-1F5A3 1F5A6-1F5A7 1F5A9-1F5B0
    1F5B3-1F5BB 1F5BD-1F5C1 1F5C5-1F5D0 1F5D4-1F5DB 1F5DF-1F5E0 1F5E2 1F5E4-1F5E7
    1F5E9-1F5EE 1F5F0-1F5F2 1F5F4-1F5F9 1F6C6-1F6CA 1F6D3-1F6DF 1F6E6-1F6E8 1F6EA
    1F6ED-1F6EF 1F6F1-1F6F2 1F6F7-1F6FF 1F774-1F77F 1F7D5-1F7FF 1F80C-1F80F 1F848-1F84F
    1F85A-1F85F 1F888-1F88F 1F8AE-1F90F 1F91F 1F928-1F92F 1F931-1F932 1F93F 1F94C-1F94F
    1F95F-1F97F 1F992-1F9BF 1F9C1-1FFFD
"""
# Unicode 15 has all of those in ExtPict but these. Later versions have dropped hundreds.
_NOT_IN_UNICODE_15 = "2686-268F 1F53E-1F545 1F900-1F90B 1FB00-1FBFF"


def antlr_property(name: str) -> str | Ranges:
    """Unicode's name for what ANTLR means by a name, or else the characters."""
    match name.lower().replace("-", "_"):
        case "control":
            return "C"  # with format characters, unassigned ones and so on; not just Cc
        case "vs":
            return "Variation_Selector"
        case "extended_pictographic" | "ep":
            return _ranges(_EARLY_PICTOGRAPHS)
        case "extpict":
            both = intervals.union(_ranges(_EARLY_PICTOGRAPHS) + characters_with(name))
            return intervals.difference(both, _ranges(_NOT_IN_UNICODE_15))
    return name


def _ranges(text: str) -> Ranges:
    ends = (word.split("-") for word in text.split())
    return tuple((int(each[0], 16), int(each[-1], 16)) for each in ends)
