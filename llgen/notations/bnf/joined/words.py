"""Whether some letters are a word, as `then` is, or a string over an alphabet, as `aab` is."""

from collections.abc import Set


def _words(text: str) -> frozenset[str]:
    return frozenset(text.split())


# Each stands for a class of tokens, so that it may well touch a sign: `-num`, `id=id`.
OPERANDS = _words(
    "id ident identifier name var num number int integer real float const constant "
    "lit literal str string char digit letter bool true false atom"
)
# In any grammar these short words are far likelier than their letters.
SHORT_WORDS = _words("id if do or of in to op")
_WORDS = (OPERANDS | SHORT_WORDS) | _words(
    "as at by on is no fi od eq ne lt le gt ge "
    "then else elif elsif endif while for repeat until begin end case switch default "
    "break continue return goto call skip stop halt done exit other others "
    "let val def fun fn func function proc procedure program class type record struct "
    "array set list void null nil none new print read write input output get put "
    "and not xor div mod add sub mul mult neg abs plus minus times star dot comma semi "
    "assign relop addop mulop binop unop sin cos tan log exp sqrt min max succ pred "
    "expr stmt term cond decl eof eol eps epsilon lambda empty select from where the"
)
_SPAN = 5  # a to f, or u to z
_NEAR = 2
_VOWELS = frozenset("aeiouy")


def is_known_word(text: str) -> bool:
    """In lower case, in upper case or capitalised. `AS` and `At` are more likely symbols."""
    lower = text.lower()
    if text == lower:
        return text in _WORDS
    shaped = text in (text.upper(), lower.capitalize())
    return shaped and lower in (_WORDS if len(text) > 2 else SHORT_WORDS)


def are_neighbours(text: str, alphabet: Set[str] = frozenset()) -> bool:
    """Whether the letters lie close together, or each close to one of `alphabet`.

    Lectures take their terminals from one stretch: a, b, c or x, y, z or 0, 1.
    """
    codes = sorted(set(map(ord, text)))
    if text.isdigit():
        return set(text) <= {"0", "1", *alphabet}
    if not text.isalpha():
        return set(text) <= alphabet
    return codes[-1] - codes[0] <= _SPAN or all(
        any(chr(code + step) in alphabet for step in range(-_NEAR, _NEAR + 1))
        for code in codes
    )


def can_be_spoken(text: str) -> bool:
    """Whether it is long and varied enough for a word, and has a word's vowels."""
    letters = set(text.lower())
    if not text.isascii():
        return len(letters) > 2 or not (text.islower() or text.isupper())
    return len(letters) > 2 and bool(letters & _VOWELS) and not letters <= _VOWELS
