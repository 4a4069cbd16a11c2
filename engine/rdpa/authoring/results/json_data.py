"""Makes a result's data just what a reader of its command's JSON gets."""

import json
from typing import Any


def json_data(value: Any) -> Any:
    """A copy with lists for tuples, which shares nothing with the cached rulesets that it came from."""
    return json.loads(json.dumps(value))
