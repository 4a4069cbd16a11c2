"""The rules that a replay prices every run under: one contender for each SPEC."""

import io
import pickle
from collections.abc import Iterable, Iterator, Mapping, Sequence
from datetime import datetime
from functools import lru_cache
from types import MappingProxyType
from typing import Any

from rdpa.common.errors import RdpaError
from rdpa.common.text import fold
from rdpa.common.times import from_seconds
from rdpa.rules.acquaint import knowing
from rdpa.rules.library import Folders
from rdpa.rules.ruleset import RuleChooser, Rules, Ruleset, choose, choose_together
from rdpa.rules.spec import Spec


class Contender:
    """A SPEC with its overrides. It pickles with its rule files' content, so workers need no copies."""

    def __init__(self, spec: Spec, overrides: Mapping[str, Any], is_typed: bool = True) -> None:
        self.name = spec.text
        self.is_typed = is_typed  # a Ruleset from Python may hold more than its name says
        self._spec, self._overrides = spec, dict(overrides)
        self._chooser = RuleChooser(spec, overrides)
        self._switched: dict[tuple[str, bool], Contender] = {}
        self._packed = b""

    def at(self, time: datetime) -> Ruleset | RdpaError:
        """The rules at that time, or why there are none."""
        try:
            return self._chooser.at(time)
        except RdpaError as error:
            return error

    def stretches(self, times: Sequence[float]) -> Iterator[tuple[Ruleset | RdpaError, datetime, datetime]]:
        """Splits POSIX times into stretches under the same rules, each with its first and last."""
        first, last = from_seconds(times[0]), from_seconds(times[-1])
        starts = (
            each.effective
            for each in (*self._spec.dated.revisions.values(), *self._spec.library.revisions.values())
        )
        # A revision may begin and expire between the two ends; a dated parameter never goes back.
        is_steady = not any(start and first < start <= last for start in starts)
        if len(times) == 1 or (is_steady and self.at(first) is self.at(last)):
            yield self.at(first), first, last
        else:
            yield from self.stretches(times[: len(times) // 2])
            yield from self.stretches(times[len(times) // 2 :])

    def switched(self, reading: str, value: bool) -> "Contender":
        if (reading, value) not in self._switched:
            self._switched[reading, value] = Contender(self._spec, {**self._overrides, reading: value})
        return self._switched[reading, value]

    def _identity(self) -> tuple[Any, ...]:
        spec = self._spec
        named = [spec.library.revisions[each].document for each in (spec.base, *spec.on_top) if each]
        return spec.dated, spec.pinned, named, self._overrides

    def __reduce__(self) -> tuple[Any, ...]:
        if not self._packed:
            packed = io.BytesIO()
            _Packer(packed).dump((self._spec, self._overrides))
            self._packed = packed.getvalue()
        return _unpacked, (self._packed,)


class _Packer(pickle.Pickler):
    """Pickle refuses a read-only mapping, so one travels as a dict."""

    def reducer_override(self, value: Any) -> Any:
        return (dict, (dict(value),)) if isinstance(value, MappingProxyType) else NotImplemented


@lru_cache(maxsize=64)
def _unpacked(packed: bytes) -> Contender:
    """Cached, so that a worker compiles the rules once and not once a day."""
    return Contender(*pickle.loads(packed))


def contenders_of(
    rules: Rules | Iterable[Rules], overrides: Mapping[str, Any], rules_dir: Folders
) -> list[Contender]:
    """One for each SPEC or Ruleset; with none, one for the rules in force. A repeated SPEC counts once."""
    several = isinstance(rules, Iterable) and not isinstance(rules, str)
    given: Sequence[Any] = list(rules) if several else [rules]  # type: ignore[arg-type]
    by_name: dict[str, Contender] = {}
    given = given or [None]
    for each, chooser in zip(given, choose_together(given, overrides, rules_dir), strict=True):
        contender = Contender(chooser.spec, chooser.overrides, is_typed=not isinstance(each, Ruleset))
        first = by_name.setdefault(contender.name, contender)
        if first._identity() != contender._identity():
            cause = (
                f"Two different rulesets are both called '{contender.name}', so their rows would be alike."
            )
            raise RdpaError(
                cause, "Put one's changes in a revision file, or replay each into its own folder."
            )
    return list(by_name.values())


def in_force_beside(
    contenders: Sequence[Contender], overrides: Mapping[str, Any], rules_dir: Folders
) -> Contender:
    """What ERCOT's adders stand for. A reading says how to take those rules; a parameter changes them."""
    spec = knowing(choose(None, None, rules_dir).spec, [each._spec for each in contenders])
    readings = {name: value for name, value in overrides.items() if fold(str(name)) in spec.library.readings}
    return Contender(spec, readings)
