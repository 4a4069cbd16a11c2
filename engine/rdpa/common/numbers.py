"""Numbers and flags as people type them."""

import math
import re

from rdpa.common.errors import RdpaError

_NUMBER = re.compile(r"[-+]?((\d+|[1-9]\d{0,2}(,\d{3})+)(\.\d*)?|\.\d+)([eE][-+]?\d+)?", re.ASCII)
_FLAGS = {
    **dict.fromkeys(("true", "t", "yes", "y", "on", "1", "1.0"), True),
    **dict.fromkeys(("false", "f", "no", "n", "off", "0", "0.0"), False),
}


def parse_number(text: str) -> float:
    """A finite number. A comma may only separate thousands, so 1,25 is refused."""
    written = text.strip().replace("\u2212", "-")
    if _NUMBER.fullmatch(written) and math.isfinite(number := float(written.replace(",", ""))):
        return number
    raise RdpaError(f"'{written[:40]}' is not a finite number.", _hint(written))


def _hint(written: str) -> str:
    bare = re.fullmatch(r"\$? ?([-+\d,.]{1,40}) ?[$/A-Za-z]*", written)
    if bare and _NUMBER.fullmatch(bare[1]):
        return f"Write the number alone, as {bare[1]}, with no unit or dollar sign."
    return "Use a point for decimals, as in 1250.5." if "," in written else "Write one such as 1250.5."


def parse_flag(text: str) -> bool:
    flag = _FLAGS.get(text.strip().casefold())
    if flag is None:
        raise RdpaError(f"'{text.strip()[:40]}' is neither true nor false.", "Write true or false.")
    return flag
