"""Makes a result's data just what a reader of its command's JSON gets."""

import json
from typing import Any


def json_data(value: Any) -> Any:
    """Copies the value with lists for tuples, so that it shares nothing with the cached rulesets."""
    return json.loads(json.dumps(value))
