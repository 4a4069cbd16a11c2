"""The fault for a name that the rules do not have, with what its author probably meant."""

from collections.abc import Mapping

from rdpa.common.errors import RdpaError, suggest
from rdpa.rules.formula.names import CONSTANTS, INPUTS, PARTS
from rdpa.rules.formula.tree import Expr
from rdpa.rules.formula.types import Type


def unknown_name(expr: Expr, nodes: Mapping[str, Type | None]) -> RdpaError:
    name = expr.value
    qualified = [known for known in INPUTS if known.endswith(f".{name}")]
    parts = [f"{node}.{part}" for node, of in nodes.items() if of for part in PARTS.get(of.kind, {})]
    hint = suggest(name, [*nodes, *parts, *INPUTS, *CONSTANTS])
    if qualified:
        hint = f"Did you mean '{qualified[0]}'?"
    elif name.isupper():
        is_known = name.lower() in {*INPUTS, *nodes}
        hint = f"Did you mean '{name.lower()}'?" if is_known else f"Text goes in quotes: '{name}'."
    elif not hint.startswith("Did"):
        hint = "Add it as a parameter or a step, or use rules that have it (`rdpa show` lists their names)."
    return expr.fault("unknown-name", f"These rules have nothing named '{name}'.", hint)
