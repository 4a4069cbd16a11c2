"""Refuses a name or a call that the rules do not have, and says what its author probably meant."""

from collections.abc import Iterable, Mapping

from rdpa.common.errors import RdpaError, did_you_mean, suggest
from rdpa.common.numbers import eea_level_in
from rdpa.common.wording import counted
from rdpa.rules.formula.names import CONSTANTS, INPUTS, PARTS
from rdpa.rules.formula.tree import Expr
from rdpa.rules.formula.types import Type
from rdpa.rules.formula.units import UNIT_LIST, could_be_division, unit_spelled

_FOR_EXCEL_FUNCTIONS = {
    **dict.fromkeys(("average", "avg"), "Write (a + b) / 2, or sum(a) / count(given(a)) for a whole column."),
    **dict.fromkeys(("sumif", "sumifs"), "Write sum(IF(CONDITION, A, 0))."),
    **dict.fromkeys(("countif", "countifs"), "Write count(CONDITION)."),
    **dict.fromkeys(("iferror", "ifna"), "Write default(a, b), which gives b where a is missing."),
    **dict.fromkeys(("ifs", "switch"), "Write IF(CONDITION, A, IF(OTHER, B, C))."),
    "sumproduct": "Write sum(a * b).",
    "isblank": "Write 'not given(a)'.",
    "isnumber": "Write given(a).",
    "power": "There are no powers: write a * a for a square.",
}
_FOR_TIME_FUNCTIONS = {
    **dict.fromkeys(
        ("previous", "prev", "last", "lag"),
        "A formula cannot read an earlier run. Under `memory`, add a node such as "
        "`last_adder: {previous: energy_adder, at_first: 0 $/MWh}`, and read that.",
    ),
    **{
        key: (
            "A formula cannot read other runs or intervals. Under `settlement`, "
            f"add a node with the key `{key}`."
        )
        for key in ("mean", "accumulate", "total", "latch")
    },
}
_OF_A_COLUMN = {"min": "lowest", "max": "highest"}
_OF_SEVERAL = {"lowest": "min(a, b)", "highest": "max(a, b)", "sum": "a + b", "any": "a or b"}


def eea_hint(level: str) -> str:
    return f"The level is a number: write 'eea_level = {level}', or 'eea_level >= {level}' for it and above."


def unknown_name(expr: Expr, nodes: Mapping[str, Type | None], left_out_base: str | None) -> RdpaError:
    name = expr.value
    parts = [f"{node}.{part}" for node, of in nodes.items() if of for part in PARTS.get(of.kind, {})]
    known = [*nodes, *parts, *INPUTS, *CONSTANTS]
    qualified = [field for field in INPUTS if field.endswith(f".{name.lower()}")]
    is_per = expr.source.text[: expr.start].rstrip().endswith("/")
    hint = did_you_mean(name, known)
    if left_out_base:
        hint = f"It comes with {left_out_base}, which they leave out: add +{left_out_base} to them."
    elif name.lower() in known or name.lower().partition(".")[0] in nodes:
        hint = f"Did you mean '{name.lower()}'? Names are in lower case."
        hint += f" Text goes in quotes: '{name}'." if _is_compared(expr) else ""
    elif level := eea_level_in(name) or (name.lower() == "eea" and "3"):
        hint = eea_hint(level)
    elif name.lower() == "type":
        hint = (
            "A resource has a `resource_type`, such as 'WIND', a `technology`, and a `kind`, such as 'esr'."
        )
    elif (unit := unit_spelled(name)) and (is_per or not qualified):
        hint = f"A unit goes after a number, as in 1 {unit}, and has no spaces. The units are {UNIT_LIST}."
    elif qualified:
        hint = f"Did you mean '{qualified[0]}'?"
    elif name.isupper() and (_is_compared(expr) or not hint):
        hint = f"Text goes in quotes: '{name}'."
    elif not hint:
        hint = "Add it as a parameter or a step, or use rules that have it (`rdpa show` lists their names)."
    return expr.fault("unknown-name", f"These rules have nothing named '{name}'.", hint)


def _is_compared(expr: Expr) -> bool:
    """Says whether the name follows a test for equality, as a text would."""
    before = expr.source.text[: expr.start].rstrip()
    return before[1:].endswith(("=", "<>", "\u2260")) and not before.endswith(("<=", ">="))


def unknown_function(expr: Expr, functions: Iterable[str]) -> RdpaError:
    hint = (_FOR_EXCEL_FUNCTIONS | _FOR_TIME_FUNCTIONS).get(expr.value) or suggest(expr.value, functions)
    return expr.fault("unknown-name", f"There is no function '{expr.value}'.", hint)


def miscounted_call(expr: Expr, arguments: str) -> RdpaError:
    """Explains a call with the wrong number of values, such as Excel's MIN of a whole column."""
    name, count = expr.value, len(expr.args)
    hint = f"Write {name}({arguments})."
    if count == 1 and name in _OF_A_COLUMN:
        hint = f"Write {name}({arguments}), or {_OF_A_COLUMN[name]}(a) for a whole column."
    elif count > 1 and name in _OF_SEVERAL:
        hint = f"Write {_OF_SEVERAL[name]}: {name}({arguments}) takes one whole column."
    return expr.fault("wrong-type", f"{name} is given {counted(count, 'value')}.", hint)


def refuse_unit_named_as_node(expr: Expr, nodes: Mapping[str, Type | None]) -> None:
    """Refuses `5 $/hrs` if a base has a node `hrs`, which the parser could not have known."""
    if expr.op == "number" and could_be_division(written := expr.source.text[expr.start : expr.end], nodes):
        amount, _, name = written.rpartition("/")
        cause = f"'{written}' could have a unit, or be divided by the node '{name}'."
        hint = f"Write '{amount} / {name}' for the node, or '{amount} / 1 {name}' for the unit."
        raise expr.fault("wrong-unit", cause, hint)
