"""Parses numbers and true-or-false values as people type them."""

import math
import re

from rdpa.common.errors import RdpaError

# Word may turn a minus into a hyphen, a non-breaking hyphen, a figure dash, an en dash or a minus sign.
PLAIN_MINUS = str.maketrans("\u2010\u2011\u2012\u2013\u2212", "-----")
_EEA_LEVEL = re.compile(r"eea[\s_-]*(?:level[\s_-]*)?([0-3])", re.IGNORECASE)
_NUMBER = re.compile(r"[-+]?((\d+|[1-9]\d{0,2}(,\d{3})+)(\.\d*)?|\.\d+)([eE][-+]?\d+)?", re.ASCII)
_FLAGS = {
    **dict.fromkeys(("true", "t", "yes", "y", "on", "1", "1.0"), True),
    **dict.fromkeys(("false", "f", "no", "n", "off", "0", "0.0"), False),
}


def parse_number(text: str) -> float:
    """Parses a finite number. A comma may only separate thousands, so 1,25 is refused."""
    written = text.strip() if text.isascii() else text.strip().translate(PLAIN_MINUS)
    if _NUMBER.fullmatch(written) and math.isfinite(number := float(written.replace(",", ""))):
        return number
    raise RdpaError(f"'{written[:40]}' is not a finite number.", _hint(written))


def share_of(percent: float) -> float:
    """Converts a percentage to the float nearest its decimal share, which 1.1 / 100 would miss."""
    return float(f"{percent / 100:.15g}")


def eea_level_in(text: str) -> str:
    """Returns "3" for "EEA3" or "EEA Level 3", and "" for text that names no EEA level."""
    return found[1] if (found := _EEA_LEVEL.fullmatch(text)) else ""


def _hint(written: str) -> str:
    if level := eea_level_in(written):
        return f"Write the level alone, as {level}."
    if written.startswith("\u2014") and _NUMBER.fullmatch(written[1:]):
        return f"Write -{written[1:40]}, with a hyphen for the minus."
    if re.fullmatch(r"[-+]?[1-9]\d{0,2}(,?\s\d{3}){1,9}(\.\d{1,9})?", written):
        return f"Write {''.join(written.replace(',', ' ').split())}."
    if written.endswith("%") and len(written) < 40 and _NUMBER.fullmatch(percent := written[:-1].strip()):
        share = share_of(float(percent.replace(",", "")))
        return f"Leave out the % sign: write {percent} for a value in percent, or {share:.15g} for a share."
    if re.fullmatch(r"[-+\d,.]{1,40} ?[gk]wh?", written, re.IGNORECASE):
        return "Convert it to MW or MWh, and write the number alone."
    bare = re.fullmatch(r"\$? ?([-+\d,.]{1,40}) ?[$/A-Za-z]*", written)
    if bare and _NUMBER.fullmatch(bare[1]):
        return f"Write the number alone, as {bare[1]}, with no unit or dollar sign."
    return "Use a point for decimals, as in 1250.5." if "," in written else "Write one such as 1250.5."


def parse_flag(text: str) -> bool:
    flag = _FLAGS.get(text.strip().casefold())
    if flag is None:
        raise RdpaError(f"'{text.strip()[:40]}' is neither true nor false.", "Write true or false.")
    return flag
