"""Reads one resource, and refuses one whose keys contradict each other."""

from collections.abc import Iterator, Mapping

from rdpa.case.curve import read_curve
from rdpa.case.entry import Entry
from rdpa.case.rows import Row, read_fields, read_inputs
from rdpa.common.fields import RESOURCE_FIELDS
from rdpa.common.notes import Note

_NOUNS = {"generator": "a generator", "esr": "an ESR", "clr": "a CLR", "load": "a load"}
_ONLY_FOR = {"soc": "esr", "qse_hsl": "generator"}
NEEDS = {  # each key is allowed only with at least one of the keys listed for it
    "contract_moc": ("contract", "rmr"),
    "contract_constraints": ("contract", "rmr"),
    "qse_as_capability": ("qse_hsl",),
    "costs.quick_start": ("costs.heat_rate",),
}
# Real resources have these keys, and they do no harm, so they get a note and not a refusal.
_UNUSED_ON = {
    "esr": ("costs",),
    "clr": ("mitigated", "moc", "costs"),
    "load": ("offer", "mitigated", "moc", "costs"),
}
_FUEL_SHARES = ("costs.gas_pct", "costs.oil_pct", "costs.solid_pct")
_ROUNDING = 1e-6


def read_resource(entry: Entry, entries: Mapping[str, Entry], is_from_ercot: bool) -> Row:
    row: Row = {"kind": RESOURCE_FIELDS["kind"].default} | read_fields(entries, RESOURCE_FIELDS)
    row |= read_inputs(entries)
    kind = row["kind"]
    if kind != "load" and "offer" not in entries:
        hint = f"Give its {'bid' if kind == 'clr' else 'offer'} as a curve, as in `offer: [[0, 20]]`."
        raise entry.fault("has no `offer`", hint, "missing-key")
    for name in entries:
        if name in RESOURCE_FIELDS and RESOURCE_FIELDS[name].type == "curve":
            is_bid = name == "offer" and kind in ("clr", "load")
            row[name] = read_curve(entries[name], may_not="rise" if is_bid else "fall")
    _check_keys(row, entries)
    if (total := sum(row.get(share, 0) for share in _FUEL_SHARES)) > 100 + _ROUNDING:
        hint = "The shares may not add up to more than 100."
        raise entries["costs"].fault(f"has fuel shares that add up to {total:.12g}%", hint)
    if not is_from_ercot:  # real telemetry has such faults, and an imported run must load again
        _check_limits(row, entries)
    return row


def _check_keys(row: Row, entries: Mapping[str, Entry]) -> None:
    kind = row["kind"]
    for key, only in _ONLY_FOR.items():
        if key in entries and kind != only:
            cause = f"{entries[key].subject} is only for {_NOUNS[only]}, and this is {_NOUNS[kind]}."
            raise entries[key].key_fault(cause, f"Set `kind: {only}`, or remove it.", "unused-key")
    for key, needed in NEEDS.items():
        if key in entries and all(name not in entries or row.get(name) is False for name in needed):
            cause = f"{entries[key].subject} means nothing without `{'` or `'.join(needed)}`."
            raise entries[key].key_fault(cause, f"Add `{needed[0]}`, or remove it.", "unused-key")


def _check_limits(row: Row, entries: Mapping[str, Entry]) -> None:
    for low, high in (("lsl", "hsl"), ("soc.min_mwh", "soc.max_mwh")):
        if low in row and row[low] > row[high]:
            predicate = f"is {row[low]:.12g}, above its `{high}` of {row[high]:.12g}"
            raise entries[low].fault(predicate, "Check whether the two are swapped.")
    if row["kind"] in ("clr", "load") and row["lsl"] < 0:
        hint = "A load's MW are consumption: write them as positive."
        raise entries["lsl"].fault(f"is {row['lsl']:.12g}", hint)


def resource_notes(row: Row, entries: Mapping[str, Entry]) -> Iterator[Note]:
    """Yields the notes on one resource. The caller fills in the names for `{rows}`."""
    for key in _UNUSED_ON.get(row["kind"], ()):
        if key in entries and row.get(key, True):
            yield Note("field-unused", f"`{key}` has no bearing on {_NOUNS[row['kind']]}: {{rows}}.")
    if "status" in entries and entries["status"].value is None:
        template = "A `status` with no value is read as ERCOT's blank status, not as ON: {rows}."
        yield Note("blank-status", template)
