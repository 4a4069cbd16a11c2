"""The rules that a replay prices every run under: one `ReplayRules` for each SPEC."""

import copyreg
import io
import pickle
from collections.abc import Iterable, Mapping
from datetime import datetime
from functools import cached_property, lru_cache
from types import MappingProxyType
from typing import Any, NamedTuple

from rdpa.common.arrays import Floats
from rdpa.common.errors import RdpaError
from rdpa.common.times import from_seconds
from rdpa.ercot.reading.input_columns import InputColumns, input_columns
from rdpa.rules.files.library import Folders
from rdpa.rules.intervals.lowering import IntervalRules, interval_rules
from rdpa.rules.ruleset import RuleChooser, Rules, Ruleset, choose_with_in_force

RuleSpans = list[tuple[Ruleset | RdpaError, datetime, datetime]]  # the rules, their first run and their last


class ReplayRules:
    """A SPEC with its overrides. It pickles with its rule files' content, so workers need no copies."""

    def __init__(self, chooser: RuleChooser, is_nameable: bool = True) -> None:
        # A file's name may have bytes that are not UTF-8, which a table cannot hold.
        self.chooser, self.name = chooser, chooser.spec.text.encode(errors="backslashreplace").decode()
        self.is_nameable = is_nameable  # on a command line; a Ruleset from Python may hold more than its name

    def at(self, time: datetime) -> Ruleset | RdpaError:
        """Returns the rules at that time, or the reason that there are none."""
        try:
            return self.chooser.at(time)
        except RdpaError as error:
            return error

    def spans(self, times: Floats) -> RuleSpans:
        """Splits POSIX times, by bisection, into spans over which the rules stay the same."""
        first, last = from_seconds(times[0]), from_seconds(times[-1])
        # Equal rules at both ends are not enough, since a revision may begin and expire between them.
        may_change = any(first < change <= last for change in self.chooser.spec.changes)
        if len(times) == 1 or (not may_change and _are_alike(self.at(first), self.at(last))):
            return [(self.at(first), first, last)]
        early, late = self.spans(times[: len(times) // 2]), self.spans(times[len(times) // 2 :])
        if _are_alike(early[-1][0], late[0][0]):
            late[0] = *early.pop()[:2], late[0][2]
        return early + late

    def plans_over(self, times: Floats) -> list[tuple[IntervalRules, slice]]:
        """Gives the 15-minute steps of each span that has rules, with its share of the times."""
        return [
            (
                interval_rules(chosen.compiled),
                slice(times.searchsorted(first.timestamp()), times.searchsorted(last.timestamp(), "right")),
            )
            for chosen, first, last in self.spans(times)
            if isinstance(chosen, Ruleset)
        ]

    def _identity(self) -> tuple[Any, ...]:
        spec = self.chooser.spec
        named = [spec.library.revisions[name].document for name in (spec.base, *spec.on_top) if name]
        return spec.on_file, spec.pinned, named, self.chooser.overrides

    @cached_property
    def _pickled(self) -> bytes:
        pickler = pickle.Pickler(stream := io.BytesIO())
        # Pickle would refuse a read-only mapping, so each goes as a dict.
        pickler.dispatch_table = {**copyreg.dispatch_table, MappingProxyType: lambda of: (dict, (dict(of),))}
        pickler.dump((self.chooser.spec, self.chooser.overrides))
        return stream.getvalue()

    def __reduce__(self) -> tuple[Any, ...]:
        return _unpickle_rules, (self._pickled,)


def _are_alike(one: Ruleset | RdpaError, other: Ruleset | RdpaError) -> bool:
    """Tells whether two times have the same rules, or both have none. A refusal may name its time."""
    if isinstance(one, RdpaError) and isinstance(other, RdpaError):
        return (one.hint, one.place) == (other.hint, other.place)
    return one is other


class ChosenRules(NamedTuple):
    """All that a replay takes from its SPECs. Nothing after this reads a SPEC or a rules file again."""

    all_rules: list[ReplayRules]
    # The rules behind ERCOT's published adders. They take the user's readings, but no changed parameter.
    in_force: ReplayRules
    input_columns: InputColumns


@lru_cache(maxsize=64)
def _unpickle_rules(pickled: bytes) -> ReplayRules:
    """Rebuilds the rules in a worker. It is cached, so that they are compiled once and not once a day."""
    return ReplayRules(RuleChooser(*pickle.loads(pickled)))


def choose_replay_rules(
    rules: Rules | Iterable[Rules], overrides: Mapping[str, Any], rules_dir: Folders
) -> ChosenRules:
    """Parses a replay's SPECs, and drops any repeat. With none, the replay is under the rules in force."""
    given = (list(rules) or [None]) if isinstance(rules, Iterable) and not isinstance(rules, str) else [rules]
    choosers, in_force = choose_with_in_force(given, overrides, rules_dir)
    by_name: dict[str, ReplayRules] = {}
    for spec, chooser in zip(given, choosers, strict=True):
        new = ReplayRules(chooser, is_nameable=not isinstance(spec, Ruleset))
        if by_name.setdefault(new.name, new)._identity() != new._identity():
            cause = f"Two different rulesets are both called '{new.name}', so their rows would be alike."
            hint = "Put the changes of one in a revision file, or replay each into its own folder."
            raise RdpaError(cause, hint)
    columns = input_columns(chooser.spec for chooser in (*choosers, in_force))
    return ChosenRules(list(by_name.values()), ReplayRules(in_force), columns)
