"""Writes llgen/regex/properties.txt from the Unicode data in the package `regex`.

    python tools/unicode_properties.py > llgen/regex/properties.txt

A line has a property's names, a colon, and the gaps between the code points at which
it turns on and off, in hexadecimal. It has those of ANTLR's properties that `regex`
knows; tests/from_antlr/test_properties.py compares the two.
"""

import sys
from collections import defaultdict
from collections.abc import Iterator

import regex

# Variation_Selector lacks its short name, VS, so that IsVS means the block.
BINARY = (
    "Alnum, Alphabetic Alpha, Any, ASCII, ASCII_Hex_Digit AHex, Bidi_Control Bidi_C, "
    "Bidi_Mirrored Bidi_M, Blank, Case_Ignorable CI, Cased, "
    "Changes_When_Casefolded CWCF, Changes_When_Casemapped CWCM, "
    "Changes_When_Lowercased CWL, Changes_When_Titlecased CWT, "
    "Changes_When_Uppercased CWU, Dash, Default_Ignorable_Code_Point DI, "
    "Deprecated Dep, Diacritic Dia, Emoji, Emoji_Component EComp, Emoji_Modifier EMod, "
    "Emoji_Modifier_Base EBase, Emoji_Presentation EPres, "
    "Extended_Pictographic ExtPict, Extender Ext, Graph, Grapheme_Base Gr_Base, "
    "Grapheme_Extend Gr_Ext, Grapheme_Link Gr_Link, Hex_Digit Hex, Hyphen, "
    "ID_Continue IDC, ID_Start IDS, Ideographic Ideo, IDS_Binary_Operator IDSB, "
    "IDS_Trinary_Operator IDST, Join_Control Join_C, Logical_Order_Exception LOE, "
    "Lowercase Lower, Math, Noncharacter_Code_Point NChar, Other_ID_Continue OIDC, "
    "Other_ID_Start OIDS, Pattern_Syntax Pat_Syn, Pattern_White_Space Pat_WS, "
    "Prepended_Concatenation_Mark PCM, Print, Quotation_Mark QMark, Radical, "
    "Regional_Indicator RI, Sentence_Terminal STerm, Soft_Dotted SD, "
    "Terminal_Punctuation Term, Unified_Ideograph UIdeo, Uppercase Upper, "
    "Variation_Selector, White_Space WSpace Space, XDigit, XID_Continue XIDC, "
    "XID_Start XIDS"
)
# Not Bidi_Class or East_Asian_Width: `regex` has wrong defaults for unassigned characters.
ENUMERATED = (
    "GC SC BLK GCB CCC DT HST INPC INSC JG JT LB NFCQC NFDQC NFKCQC NFKDQC NT SB WB"
)
# ANTLR has these beside Unicode's own.
FLAGS_AND_KEYCAPS = r"[\p{RI}*#0-9\xa9\xae\u2122\u3030\u303d]"
EMOJI = {
    "EmojiPresentation=EmojiDefault": r"[\p{Emoji}&&\p{EPres}]",
    "EmojiPresentation=TextDefault": r"[\p{Emoji}--\p{EPres}]",
    "EmojiPresentation=Text": r"\P{Emoji}",
    "EmojiRK": FLAGS_AND_KEYCAPS,
    "EmojiNRK": rf"[\p{{Emoji}}--{FLAGS_AND_KEYCAPS}]",
}
EVERYTHING = "".join(map(chr, range(sys.maxunicode + 1)))


def values(name: str) -> Iterator[tuple[list[str], str]]:
    aliases: dict[int, list[str]] = defaultdict(list)
    for value, number in regex._regex.get_properties()[name][1].items():
        aliases[number].append(value)
    for names in aliases.values():
        yield [f"{name}={each}" for each in sorted(names)], rf"\p{{{name}={names[0]}}}"


def main() -> None:
    binary = [
        (each.split(), rf"\p{{{each.split()[0]}}}") for each in BINARY.split(", ")
    ]
    print("# Derived from the Unicode Character Database, (c) Unicode, Inc.")
    for names, chars in (
        *binary,
        *(value for name in ENUMERATED.split() for value in values(name)),
        *(([name], chars) for name, chars in EMOJI.items()),
    ):
        runs = regex.finditer(f"{chars}+", EVERYTHING, regex.VERSION1)
        points = [point for run in runs for point in run.span()]
        gaps = (f"{b - a:x}" for a, b in zip([0, *points], points, strict=False))
        if points:
            print(" ".join(names).replace("_", "").lower(), ":", *gaps)


if __name__ == "__main__":
    main()
