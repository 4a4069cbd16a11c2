"""The errors for YAML or JSON that cannot be parsed."""

import re

import yaml

from rdpa.common import limits
from rdpa.common.documents.quotes import CURLY, has_curly_quote
from rdpa.common.errors import RdpaError, SourceLocation

SYNTAX_HINT = "Check the indentation and brackets, and put quotes around text that holds ': ' or '#'."
COMMA_HINT = "Between brackets a comma ends a value: write 1250, not 1,250, and 0.5, not 0,5."
_CURLY_HINT = (
    "Curly quotes do not protect a comma, a bracket or ': ' from YAML: use straight ones, \"like so\"."
)
_FENCE = ("^```", "Remove the ``` lines, which belong to the page that this was copied from.")
_CURLY = (f"[:,\\[] *[{CURLY}]", _CURLY_HINT)
_PERCENT = (r"unit: *%", "A share has no unit: leave this out, and write its value as 10%.")
_HINTS = {
    "YAML": (_FENCE, (r"^ *\t", "Indent with spaces: YAML forbids tabs there."), _CURLY, _PERCENT),
    "JSON": (_FENCE, (r"(^|\s)/[/*]", "Remove the comment: JSON has none.")),
}


def syntax_fault(error: Exception, text: str, file: str) -> RdpaError:
    if not isinstance(error, yaml.MarkedYAMLError) or not error.problem_mark:
        found = yaml.reader.Reader.NON_PRINTABLE.search(text)
        place = SourceLocation(file, text.count("\n", 0, found.start()) + 1 if found else None)
        return RdpaError("This holds a character that YAML forbids.", "Remove it.", place, "yaml-syntax")
    mark, opening = error.problem_mark, error.context_mark
    place = SourceLocation(file, mark.line + 1, mark.column + 1)
    if "nesting depth" in str(error.problem):  # libyaml looks ahead, and may meet its own limit first
        return depth_fault(place)
    language = "JSON" if file.lower().endswith(".json") else "YAML"
    cause = f"This is not valid {language}: {error.problem}"
    if opening and opening.line != mark.line and re.search("flow (seq|map)|quoted", error.context or ""):
        cause += f", to close what opens on line {opening.line + 1}"
    near = "\n".join(text.splitlines()[max(mark.line - 1, 0) : mark.line + 1])
    hint = next((hint for pattern, hint in _HINTS[language] if re.search(pattern, near, re.M)), SYNTAX_HINT)
    return RdpaError(f"{cause}.", hint, place, "yaml-syntax")


def depth_fault(place: SourceLocation) -> RdpaError:
    return RdpaError(f"This is nested more than {limits.YAML_DEPTH} deep.", "Flatten it.", place, "limit")


def bare_key_fault(key: str, place: SourceLocation | None) -> RdpaError:
    """Words the error for a key with no value, which is how YAML reads the 250 of `{mw: 1,250}`."""
    if is_cut_number(key) or re.fullmatch(r"\d{3} ?[A-Za-z$/]+", key):
        cause = f"A comma cuts a number in two, before {key[:40]}."
        return RdpaError(cause, COMMA_HINT, place, "yaml-syntax")
    hint = "Write `key: value`, with a space after the colon, and put quotes around text that holds a comma."
    hint = _CURLY_HINT if has_curly_quote(key) else hint
    return RdpaError(f"'{key[:60]}' stands alone between braces, with no value.", hint, place, "yaml-syntax")


def is_cut_number(key: str) -> bool:
    return bool(re.fullmatch(r"\d[\d.]*([eE][-+]?\d+)?", key))
