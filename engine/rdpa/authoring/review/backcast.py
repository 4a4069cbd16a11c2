"""A review's backcast: a replay's figures without the revision and with it, and how far to trust them."""

import os
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass, replace
from pathlib import Path
from typing import Any

from rdpa.authoring.review.names import paragraphs_text, without_folders
from rdpa.authoring.review.replay_command import how_to_replay
from rdpa.authoring.review.replay_pair import Agreement, ReplayPair, find_pair, revisions_of, users_revisions
from rdpa.authoring.review.subject import RevisionUnderReview
from rdpa.common.bounds import Bounds
from rdpa.common.errors import RdpaError
from rdpa.common.text import settings_texts
from rdpa.common.wording import counted, joined, rules_name
from rdpa.rules.files.revision import is_path
from rdpa.study.figures.confidence import change_notes, confidence_lines, is_far_off, lacking_lines
from rdpa.study.figures.summary import Summary
from rdpa.study.pair_summary import PairFigures, pair_figures
from rdpa.study.running.manifest import MANIFEST
from rdpa.study.stored_replay import StoredReplay, read_replay

_FAR_OFF = "Do not rely on the backcast: under the rules in force, its adders are far from ERCOT's own."
_OLDER_REPLAY = (
    "An older rdpa made this replay, and did not record all that may be weak, incomplete or not measured in "
    "it. Replay it again to learn how far it can be trusted."
)
_NO_CHECK = (
    "It starts from ERCOT's published figures, and takes any table of events as what happened. The rules in "
    "force give ERCOT's adder back by construction, which is no test of the model."
)
_ENERGY_ONLY = "An older rdpa made this replay, and did not total service adders. Replay it again for those."
_BUILT_IN_CHANGED = (
    "rdpa's built-in rules have changed since this replay, so a new one may give other figures."
)
_NOT_THE_SAME = {
    Agreement.BUILT_IN_CHANGED: _BUILT_IN_CHANGED,
    Agreement.DRAFT_UNCHECKED: f"{_BUILT_IN_CHANGED} That hides whether the draft has been edited too.",
}
_SUMMARY_KEYS = (
    *("first", "last", "days", "runs", "sources", "synthetic", "beside_published"),
    *("totals", "months", "differences", "failures", "notes", "warnings", "warning_codes"),
    *("basis", "years", "top_days", "services", "outputs", "rule_breaks", "settlement_values", "latches"),
    *("amounts", "amount_rules"),
)


@dataclass(frozen=True)
class Backcast:
    subject: RevisionUnderReview
    replay: StoredReplay
    pair: ReplayPair
    summary: Summary  # as if the replay had only the base and then the revised rules, under their labels
    figures: PairFigures  # the same, with its days and runs, under the SPECs as they were typed

    @property
    def overrides(self) -> Mapping[str, Any]:
        return self.replay.overrides(self.pair.base, self.pair.revised)

    @property
    def _has_service_adders(self) -> bool:
        runs, services = self.figures.runs, self.subject.diff.after.compiled.services
        columns = (f"adder_{service}" for service in services)
        return runs is None or any(runs[name].abs().sum() for name in columns if name in runs)

    def alerts(self) -> Iterator[str]:
        """Says what undermines the backcast. A review puts these first."""
        old, new = self.summary.totals
        changed = {change.node.name: change.node for change in self.subject.diff.changes}
        if is_far_off(self.summary):
            yield _FAR_OFF
        if unmeasured := [changed[name] for name in (new.not_measured or "").split() if name in changed]:
            yield (
                f"The backcast does not measure the change to {paragraphs_text(unmeasured)}, or only in "
                f"part, in {new.not_measured_runs:,} of its {counted(new.runs, 'run')}, so the real effect "
                "may differ. Its notes say why."
            )
        if old.failed or new.failed:
            yield (
                f"Of the backcast's {counted(self.summary.runs, 'run')}, {old.failed:,} failed without the "
                f"revision and {new.failed:,} with it. The change leaves them out."
            )
        if overridden := [changed[name] for name in self.overrides if name in changed]:
            yield f"The backcast set its own value in place of the one in {paragraphs_text(overridden)}."
        if self.pair.agreement == Agreement.DRAFT_UNCHECKED:
            yield _NOT_THE_SAME[Agreement.DRAFT_UNCHECKED]

    def limits(self) -> Iterator[str]:
        """Says what a reader of the headline figure should know, short of an alert."""
        if self.pair.agreement == Agreement.BUILT_IN_CHANGED:
            yield _BUILT_IN_CHANGED
        if self.pair.is_partly_in_force:
            yield "For part of the period the base has the revision too, and those runs show no change."
        if not self.replay.records_doubts:
            yield _OLDER_REPLAY
        elif not self.summary.beside_published and not self.summary.is_published:
            yield "It is not checked against ERCOT's published adders."
        if not self.replay.records_services and self._has_service_adders:
            yield _ENERGY_ONLY
        yield from lacking_lines(self.summary)
        if values := settings_texts({**self.overrides, **self.replay.given_inputs}):
            yield f"It was run with values of the author's choosing: {', '.join(values)}."

    def confidence(self) -> Iterator[str]:
        """Says how far the replay can be trusted, and how its rules differ from those under review."""
        lines = confidence_lines(self.summary)
        if not self.replay.records_doubts:
            lines = [_OLDER_REPLAY, *(lines[:1] if self.summary.beside_published else ())]
        yield from [_NO_CHECK, *lines] if self.summary.is_published else lines
        replayed = {*revisions_of(self.replay.periods[self.pair.base])}
        redlined = {*self.subject.diff.before.revisions}
        apart = (("also has", replayed - redlined), ("lacks", redlined - replayed))
        if texts := [f"{verb} {rules_name(joined(sorted(names)))}" for verb, names in apart if names]:
            yield f"Beside the redline's base, the backcast's base {', and '.join(texts)}."
        if self.pair.agreement in _NOT_THE_SAME:
            yield _NOT_THE_SAME[self.pair.agreement]

    def footnotes(self) -> list[str]:
        """Says why the change in the totals is missing, or may mislead."""
        if self.summary.totals[1].shared_runs:
            return change_notes(self.summary)
        return ["The change is not known, since runs failed. A replay of just these two SPECs may give it."]

    def to_dict(self) -> dict[str, Any]:
        summary, (old, new) = self.summary.to_dict(), self.summary.totals
        notes = [*self.alerts(), *self.limits(), *self.confidence(), *self.footnotes()]
        return {
            "base": {"spec": self.pair.base, "label": old.rules},
            "revised": {"spec": self.pair.revised, "label": new.rules},
            **Bounds.of(new, "change_dollars").as_fields("change_dollars"),
            "service_change_dollars": new.service_change_dollars,
            "rules_verified": self.pair.agreement == Agreement.SAME,
            "overrides": self.overrides,
            "given_inputs": self.replay.given_inputs,
            "caveats": list(dict.fromkeys(notes)),
            **{key: summary[key] for key in _SUMMARY_KEYS},
        }


def backcast_of(folder: Path, subject: RevisionUnderReview, rules_dirs: Sequence[Path] = ()) -> Backcast:
    """Refuses a folder that holds no such replay, and gives the command that makes one."""
    folder, replay = folder.parent if folder.name == MANIFEST else folder, None
    try:
        replay = read_replay(folder)
        pair = find_pair(replay, subject)
        figures = pair_figures(replay, pair.base, pair.revised)
    except RdpaError as error:
        hint = error.hint or how_to_replay(folder, replay, subject, rules_dirs)
        raise RdpaError(error.cause, hint, error.place, error.code) from None
    return Backcast(subject, replay, pair, _without_paths(figures.summary, replay, subject), figures)


def _without_paths(summary: Summary, replay: StoredReplay, subject: RevisionUnderReview) -> Summary:
    """Calls the rules by their labels and strips folders, since a review is sent to other people."""
    base, revised = (totals.rules for totals in summary.totals)
    labels = {spec: _label(spec, replay, subject) for spec in (base, revised)}
    if labels[base] == labels[revised]:  # as where one SPEC names a file that extends the other's
        labels[base] += ", without it"
    a_file_per_folder = {os.path.dirname(file): file for file in replay.files}.values()

    def shown(text: str) -> str:
        """Edits a finished sentence, since a manifest stores its notes as text."""
        for spec in sorted(filter(is_path, labels), key=len, reverse=True):
            text = text.replace(spec, labels[spec])
        return without_folders(text, subject, a_file_per_folder)

    labelled = summary.with_labels(labels)
    return replace(
        labelled,
        failures=[replace(note, text=shown(note.text)) for note in labelled.failures],
        notes=[replace(note, text=shown(note.text)) for note in labelled.notes],
        warning_notes=[replace(note, template=shown(note.text)) for note in labelled.warning_notes],
    )


def _label(spec: str, replay: StoredReplay, subject: RevisionUnderReview) -> str:
    """Writes the SPEC with ids in place of any paths."""
    terms = [term for term in spec.split("+") if not is_path(term)]
    if len(terms) <= spec.count("+"):
        periods = replay.periods[spec]
        drafts = users_revisions(periods, subject.diff.after.library) or periods[-1].revisions[-1:]
        terms += [draft for draft in drafts if draft not in terms]
    return rules_name("+".join(terms if terms[0] else ["in-force", *terms[1:]]))
