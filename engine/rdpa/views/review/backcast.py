"""`review --study`: a replay's figures without the revision and with it, or the command that gets them."""

import json
import os
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass, replace
from pathlib import Path
from typing import Any

from rdpa.authoring.full_review import RevisionUnderReview
from rdpa.common.errors import RdpaError
from rdpa.common.files import REPLAY_WORK
from rdpa.common.sources import source_names
from rdpa.common.text import command_line
from rdpa.common.times import day_of
from rdpa.evaluate.prices import HALF_A_CENT
from rdpa.rules.files.revision import is_path
from rdpa.study.example import EXAMPLE, FOLDER, WARNING
from rdpa.study.figures.notes import RecurringNote
from rdpa.study.figures.summary import Summary
from rdpa.study.figures.totals import Difference, Totals
from rdpa.study.running.manifest import MANIFEST
from rdpa.views.review.names import rules_name, without_folders
from rdpa.views.review.replay_pair import ReplayPair, find_pair, users_revisions
from rdpa.views.review.stored_replay import StoredReplay, read_replay

_MOST_SOURCES_TO_TYPE = 12


@dataclass(frozen=True)
class Backcast:
    replay: StoredReplay
    pair: ReplayPair
    summary: Summary  # as if the replay had only the base and then the revised rules, under their labels

    @property
    def overrides(self) -> Mapping[str, Any]:
        periods = (*self.replay.periods[self.pair.base], *self.replay.periods[self.pair.revised])
        return {name: value for each in periods for name, value in each.overrides.items()}


def backcast_of(
    folder: Path, subject: RevisionUnderReview, rules_dirs: Sequence[str | Path] = ()
) -> Backcast:
    folder, replay = folder.parent if folder.name == MANIFEST else folder, None
    try:
        replay = read_replay(folder)
        pair = find_pair(replay, subject)
    except RdpaError as error:
        hint = error.hint or _how_to_replay(folder, replay, subject, rules_dirs)
        raise RdpaError(error.cause, hint, error.place, error.code) from None
    return Backcast(replay, pair, _summary_of_pair(replay, pair, subject))


def _how_to_replay(
    folder: Path, replay: StoredReplay | None, subject: RevisionUnderReview, rules_dirs: Sequence[str | Path]
) -> str:
    sources = _sources_to_type(replay) if replay else []
    words: list[str | Path] = ["rdpa", "replay", *(sources or ["FILE..."])]
    words += ["--rules", subject.diff.before.spec, "--rules", subject.diff.after.spec]
    words += [word for each in rules_dirs for word in ("--rules-dir", each)]
    if replay:
        first, last = (day_of(time.timestamp()) for time in (replay.summary.first, replay.summary.last))
        words += ["--from", first.isoformat(), "--to", last.isoformat()]
        periods = (each for own in replay.periods.values() for each in own)
        overrides = {name: value for each in periods for name, value in each.overrides.items()}
        known = {
            name: value for name, value in overrides.items() if name in subject.diff.after.library.settable
        }
        for option, values in (("--set", known), ("--input", replay.given_inputs)):
            words += [word for text in settings_texts(values) for word in (option, text)]
        words += ["--one-bus"] if replay.one_bus else []
    is_usable = replay or (folder / REPLAY_WORK).is_dir() or not folder.exists()
    out = folder if is_usable else Path("backcast")
    lead = f"To {'replace its results with' if replay else 'make'} a replay that --study can take"
    files = "" if sources else ", with ERCOT's files for FILE..."
    return f"{lead}{files}, run: {command_line(*words, '--out', out)}"


def settings_texts(values: Mapping[str, Any]) -> list[str]:
    """As --set and --input take them."""
    return [f"{name}={of if isinstance(of, str) else json.dumps(of)}" for name, of in values.items()]


def _sources_to_type(replay: StoredReplay) -> list[str]:
    """The files and folders that were given, as far as the paths of their tables show them."""
    found, given = dict[str, None](), set(replay.summary.sources)
    is_example = any(note.code == WARNING.code for note in replay.summary.warning_notes)
    for file in map(Path, replay.files):
        if is_example and file.parent.name == FOLDER:
            found[EXAMPLE] = None
        elif source := next((each for each in (*reversed(file.parents), file) if each.name in given), None):
            found[str(source)] = None
        else:
            return []
    are_there = all(each == EXAMPLE or os.path.exists(each) for each in found)
    return list(found) if are_there and len(found) <= _MOST_SOURCES_TO_TYPE else []


def _summary_of_pair(replay: StoredReplay, pair: ReplayPair, subject: RevisionUnderReview) -> Summary:
    whole, specs = replay.summary, (pair.base, pair.revised)
    labels = {spec: _label(spec, replay, subject) for spec in specs}
    if len(set(labels.values())) == 1:  # as where one SPEC names a file that extends the other's
        labels[pair.base] += ", without it"
    files = {os.path.dirname(each): each for each in replay.files}.values()

    def shown(text: str) -> str:
        for spec in sorted((each for each in specs if is_path(each)), key=len, reverse=True):
            text = text.replace(spec, labels[spec])
        return without_folders(text, subject, files)

    def remarks(of: Sequence[RecurringNote]) -> list[RecurringNote]:
        named = ((each, [labels[spec] for spec in specs if spec in each.rules]) for each in of)
        return [replace(each, text=shown(each.text), rules=rules) for each, rules in named if rules]

    def totals(of: Sequence[Totals]) -> list[Totals]:
        return [replace(each, rules=labels[each.rules]) for each in _paired_totals(of, pair, whole)]

    return replace(
        whole,
        totals=totals(whole.totals),
        months=totals(whole.months),
        differences=sorted(_differences(whole, labels), key=lambda each: -each.spread),
        failures=remarks(whole.failures),
        notes=remarks(whole.notes),
        warning_notes=[replace(note, template=shown(note.text)) for note in whole.warning_notes],
        sources=source_names(whole.sources),
    )


def _label(spec: str, replay: StoredReplay, subject: RevisionUnderReview) -> str:
    """The SPEC, with ids in place of any paths."""
    terms = [term for term in spec.split("+") if not is_path(term)]
    if len(terms) <= spec.count("+"):
        periods = replay.periods[spec]
        drafts = users_revisions(periods, subject.diff.after.library) or periods[-1].revisions[-1:]
        terms += [each for each in drafts if each not in terms]
    return rules_name("+".join(terms if terms[0] else ["in-force", *terms[1:]]))


def _paired_totals(totals: Sequence[Totals], pair: ReplayPair, whole: Summary) -> Iterator[Totals]:
    """A replay stores each change from its first rules. Here it is from the base, where that can be known."""
    first, failed = whole.totals[0].rules, {each.rules: each.failed for each in whole.totals}
    priced_alike = failed[pair.base] == failed[pair.revised] in (0, whole.failed)
    olds, news = ([each for each in totals if each.rules == spec] for spec in (pair.base, pair.revised))
    for old, new in zip(olds, news, strict=True):
        change, shared = None, 0
        if pair.base == first and new.change_dollars is not None:
            change, shared = new.change_dollars, new.shared_runs
        elif pair.revised == first and old.change_dollars is not None:
            change, shared = 0.0 - old.change_dollars, old.shared_runs
        elif priced_alike and old.runs > old.failed:
            change, shared = round(new.dollars - old.dollars, 2), old.runs - old.failed
        yield replace(old, change_dollars=None, shared_runs=shared)
        yield replace(new, change_dollars=change, shared_runs=shared)


def _differences(whole: Summary, labels: Mapping[str, str]) -> Iterator[Difference]:
    for each in whole.differences:
        adders = {label: each.adders[spec] for spec, label in labels.items()}
        old, new = adders.values()
        if old is not None and new is not None and abs(new - old) >= HALF_A_CENT:
            yield Difference(each.time, adders, round(abs(new - old), 4), None)
