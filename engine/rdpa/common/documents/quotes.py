"""The curly quotes that Word puts in place of straight ones, which YAML takes as part of a text."""

import re

SINGLE, DOUBLE = "\u2018\u2019", "\u201c\u201d"
CURLY = SINGLE + DOUBLE
STRAIGHT_QUOTES = str.maketrans(CURLY, "''\"\"")

# Either end may be straight, where one quote was typed after the rest was pasted.
_WRAPPED = re.compile(f"""[{SINGLE}']([^{SINGLE}']*)[{SINGLE}']|[{DOUBLE}"]([^{DOUBLE}"]*)[{DOUBLE}"]""")
_APOSTROPHE = re.compile(r"(?<=\w)\u2019(?=\w)")


def unwrapped(text: str) -> str:
    """Removes a pair of curly quotes that encloses the whole text."""
    if text.isascii() or not (text[0] in CURLY or text[-1] in CURLY):
        return text
    return text[1:-1] if _WRAPPED.fullmatch(text) else text


def has_curly_quote(text: str) -> bool:
    """Tells whether the text has a curly quote, other than an apostrophe inside a word."""
    return not set(CURLY).isdisjoint(_APOSTROPHE.sub("", text))
