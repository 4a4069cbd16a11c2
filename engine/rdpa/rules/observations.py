"""Reads `observed:`, which says what ERCOT's published figures tell of the rules in force.

Observations are no nodes, so they change no step's key and no ruleset's digest.
"""

from collections.abc import Mapping
from dataclasses import dataclass, replace
from functools import lru_cache
from typing import Any

from rdpa.common.errors import RdpaError, suggest
from rdpa.common.fields import PUBLISHED_BY_SERVICE, PUBLISHED_FIELDS
from rdpa.rules.compile.compiler import CompiledRules
from rdpa.rules.faults import raise_any, recording
from rdpa.rules.files.library import load_library
from rdpa.rules.files.revision import Revision
from rdpa.rules.formula.check import Scope, check
from rdpa.rules.formula.names import ANY_CATEGORY_ACTIVE, PARTS
from rdpa.rules.formula.parse import parse
from rdpa.rules.formula.tree import Expr, Source
from rdpa.rules.formula.types import SCALAR, SERVICE, Type, TypedExpr
from rdpa.rules.formula.units import UNITS
from rdpa.rules.operations.base import Slot, flag_slot
from rdpa.rules.ruleset import Ruleset

PUBLISHED, IN_FORCE = "published.", "in_force."  # begin the names that only an observation can read
_AS_IN_FORCE = "as_in_force"  # short for `in_force.` and the name of the observed value
_LIMITS = ("value", "at_least", "at_most")
_FORMULA_KEYS = (*_LIMITS, "within", "when")


@dataclass(frozen=True, eq=False)
class Observation:
    """What is known of `target`, a formula that only names a value. The other fields are the file's keys."""

    target: TypedExpr
    formulas: Mapping[str, TypedExpr]
    if_changed: str
    if_above: str
    if_below: str


@lru_cache(maxsize=64)
def observations_of(ruleset: Ruleset) -> tuple[Observation, ...]:
    """Lists the observations, each after those of the steps that it reads. A later revision's wins.

    One that names a node which these rules lack is left out, as that of an MCPC is before RTC+B.
    """
    library, compiled = ruleset.library, ruleset.compiled
    revisions = library.in_order([*library.parameter_files, *ruleset.revisions])
    owners = {name: owner for owner in map(_with_observations, revisions) for name in _entries(owner)}
    absent = library.node_names - compiled.steps.keys()
    faults: list[RdpaError] = []
    found = []
    for name, owner in owners.items():
        # A user's rules may give a node another type, and then a built-in observation of it does not apply.
        own_faults = [] if owner.is_built_in else faults
        with recording(own_faults):
            if absent.isdisjoint(_nodes_named(owner, name)):
                found.append(_read(owner, name, compiled, own_faults))
    raise_any(faults)
    position = {name: float(number) for number, name in enumerate(compiled.steps)}
    categories = compiled.sections.get("categories", ())
    position[ANY_CATEGORY_ACTIVE] = max(map(position.__getitem__, categories), default=0) + 0.5
    return tuple(sorted(found, key=lambda observation: position[observation.target.expr.node_name]))


def _entries(revision: Revision) -> Mapping[Any, Any]:
    entries: Mapping[Any, Any] = revision.document.data.get("observed", {})
    return entries


def _with_observations(revision: Revision) -> Revision:
    """A user's copy of a built-in file may be older than its `observed:`, and then takes the built-in one."""
    return revision if _entries(revision) else load_library().revisions.get(revision.id, revision)


def _nodes_named(revision: Revision, name: str) -> set[str]:
    parts = (part for formula in _parsed(revision, name).values() for part in formula.walk())
    names = (str(name), *(part.value.removeprefix(IN_FORCE) for part in parts if part.op == "name"))
    return {dotted.partition(".")[0] for dotted in names}


def observation_faults(revision: Revision, compiled: CompiledRules) -> list[RdpaError]:
    faults: list[RdpaError] = []
    for name in _entries(revision):
        with recording(faults):
            _read(revision, name, compiled, faults)
    return faults


def formula_naming(name: str, compiled: CompiledRules, source: Source | None = None) -> TypedExpr:
    """Returns a formula that only reads a name. Here `ruc.active` is short for `any(ruc)`."""
    node, _, part = name.partition(".")
    source = source or Source(name, compiled.steps["energy_adder"].node.place)
    expr = Expr("name", (), name, source, 0, len(name))
    if part == "active" and node in compiled.sections.get("categories", ()):
        category = check(replace(expr, value=node), _scope(compiled, {}, []))
        if category.type.kind == "flag":
            return TypedExpr("call", (category,), "any", Type("flag"), expr)
    return check(expr, _scope(compiled, {}, []))


def _scope(compiled: CompiledRules, extra_inputs: Mapping[str, Type], faults: list[RdpaError]) -> Scope:
    definitions = compiled.of_operation("definition")
    actions = frozenset(action for step in definitions for action in step.node.settings.get("permits", ()))
    return Scope(_node_types(compiled), compiled.vocabularies, actions, faults, extra_inputs)


@lru_cache(maxsize=64)
def _node_types(compiled: CompiledRules) -> dict[str, Type]:
    return {name: step.type for name, step in compiled.steps.items()}


def _read(revision: Revision, name: str, compiled: CompiledRules, faults: list[RdpaError]) -> Observation:
    place, entry = revision.document.key_place("observed", name), _keys_of(revision, name)
    target = formula_naming(str(name), compiled, Source(str(name), place))
    is_observable = target.op in ("node", "part", "call") or name == ANY_CATEGORY_ACTIVE
    if not is_observable or target.type.kind not in ("number", "flag") or target.type.axes - SERVICE:
        hint = "Name a step that is one number or condition, or one for each service."
        raise RdpaError(f"'{name}' cannot be observed.", hint, place, "wrong-type")
    if not entry.keys() & _LIMITS:
        hint = f"Give it one of: {', '.join(_LIMITS)}."
        raise RdpaError(f"The observation of '{name}' tells nothing.", hint, place, "missing-key")
    changed, parameters = entry.get("if_changed", ""), compiled.sections.get("parameters", ())
    if changed and changed not in parameters:
        cause = f"`if_changed` names '{changed}', which is no parameter of these rules."
        raise RdpaError(cause, suggest(changed, parameters), place, "unknown-name")
    extra_inputs = _published_types() | (_in_force_types(compiled) if changed else {})
    like_target = Slot((target.type.kind, "missing"), target.type.unit, target.type.axes)
    slots = dict.fromkeys((*_LIMITS, "within"), like_target) | {"when": flag_slot(SCALAR)}
    formulas = {}
    for key, expr in _parsed(revision, name).items():
        for part in () if changed else expr.walk():
            if part.op == "name" and part.value.startswith(IN_FORCE):
                cause = f"'{part.as_written}' is for an observation that has `if_changed`."
                raise part.fault("unknown-name", cause, "Without that, each name is of the rules in force.")
        formulas[key] = check(expr, _scope(compiled, extra_inputs, faults))
        slots[key].check(formulas[key])
    above, below = (" ".join(entry.get(key, "").split()) for key in ("if_above", "if_below"))
    return Observation(target, formulas, changed, above, below)


def _keys_of(revision: Revision, name: str) -> Mapping[str, Any]:
    entry = _entries(revision)[name]
    return entry if isinstance(entry, dict) else {"value": entry}


def _parsed(revision: Revision, name: str) -> dict[str, Expr]:
    document, is_short = revision.document, not isinstance(_entries(revision)[name], dict)
    formulas = {}
    for key, written in _keys_of(revision, name).items():
        if key in _FORMULA_KEYS:
            text = str(written).lower() if isinstance(written, bool) else str(written)
            place = document.place("observed", name, *([] if is_short else [key]))
            formulas[key] = _spelled_out(parse(Source(text, place, document.text)), str(name))
    return formulas


def _spelled_out(expr: Expr, target: str) -> Expr:
    if expr.op == "name" and expr.value == _AS_IN_FORCE:
        return replace(expr, value=IN_FORCE + target)
    return replace(expr, args=tuple(_spelled_out(arg, target) for arg in expr.args))


def _published_types() -> dict[str, Type]:
    types = {}
    for name, field in PUBLISHED_FIELDS.items():
        axes = SERVICE if name in PUBLISHED_BY_SERVICE else SCALAR
        types[PUBLISHED + name] = Type("number", UNITS[field.unit][0], axes)
    return types


def _in_force_types(compiled: CompiledRules) -> dict[str, Type]:
    types = {}
    for name, type_ in _node_types(compiled).items():
        types[IN_FORCE + name] = type_
        for part_name, part in PARTS.get(type_.kind, {}).items():
            types[f"{IN_FORCE}{name}.{part_name}"] = part.type
    return types
