"""Finds the memory that a run cannot use, as it is read only under a condition that no input turns on."""

from collections.abc import Container, Iterator

from rdpa.rules.compile.compiler import CompiledRules
from rdpa.rules.formula.types import TypedExpr


def unread_memory(compiled: CompiledRules, given_inputs: Container[str]) -> set[str]:
    """Names each `previous` and latch that no step of a run reads, if only those inputs are given."""
    false_steps, read = set[str](), set[str]()

    def is_false(formula: TypedExpr) -> bool:
        if formula.op == "and":
            return any(map(is_false, formula.args))
        if formula.op == "node":
            return formula.value in false_steps
        return formula.op == "constant" and formula.value is False

    def reads(formula: TypedExpr) -> Iterator[str]:
        if not is_false(formula):
            yield formula.expr.node_name
            is_not_taken = formula.op == "if" and is_false(formula.args[0])
            yield from (
                name
                for operand in (formula.args[2:] if is_not_taken else formula.args)
                for name in reads(operand)
            )

    for name, step in compiled.steps.items():
        operation = step.node.operation
        takes_default = operation == "input" and step.node.written_name not in given_inputs
        slot = "default" if takes_default else "value" if operation == "value" else ""
        if slot in step.formulas and is_false(step.formulas[slot]):
            false_steps.add(name)
        read.update(step.members, *map(reads, step.formulas.values()))
    return compiled.remembered.keys() - read
