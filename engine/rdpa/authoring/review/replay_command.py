"""The `rdpa replay` command that makes a replay which a review can take."""

import os
from collections.abc import Sequence
from pathlib import Path

from rdpa.authoring.review.names import settings_texts
from rdpa.authoring.review.subject import RevisionUnderReview
from rdpa.common.files import REPLAY_WORK
from rdpa.common.text import command_line
from rdpa.common.times import day_of
from rdpa.study.example import EXAMPLE, FOLDER, WARNING
from rdpa.study.stored_replay import StoredReplay

_MOST_SOURCES_TO_TYPE = 12


def how_to_replay(
    folder: Path, replay: StoredReplay | None, subject: RevisionUnderReview, rules_dirs: Sequence[Path]
) -> str:
    """Words the hint. If the folder holds a replay, the command repeats its files, days and options."""
    sources = _sources_to_type(replay) if replay else []
    words: list[str | Path] = ["rdpa", "replay", *(sources or ["FILE..."])]
    words += ["--rules", subject.diff.before.spec, "--rules", subject.diff.after.spec]
    words += [word for rules_dir in rules_dirs for word in ("--rules-dir", rules_dir)]
    if replay:
        first, last = (day_of(time.timestamp()) for time in (replay.summary.first, replay.summary.last))
        words += ["--from", first.isoformat(), "--to", last.isoformat()]
        settable = subject.diff.after.library.settable
        known = {name: value for name, value in replay.overrides(*replay.periods).items() if name in settable}
        for option, values in (("--set", known), ("--input", replay.given_inputs)):
            words += [word for text in settings_texts(values) for word in (option, text)]
        words += ["--one-bus"] if replay.one_bus else []
    is_usable = replay or (folder / REPLAY_WORK).is_dir() or not folder.exists()
    out = folder if is_usable else Path("backcast")
    lead = f"To {'replace its results with' if replay else 'make'} a replay that --study can take"
    files = "" if sources else ", with ERCOT's files for FILE..."
    return f"{lead}{files}, run: {command_line(*words, '--out', out)}"


def _sources_to_type(replay: StoredReplay) -> list[str]:
    """Recovers the replay's FILE arguments from its tables' paths, or gives none if any is in doubt."""
    found, given = dict[str, None](), set(replay.summary.sources)
    has_example = any(note.code == WARNING.code for note in replay.summary.warning_notes)
    for file in map(Path, replay.files):
        if has_example and file.parent.name == FOLDER:
            found[EXAMPLE] = None
        elif source := next((path for path in (*reversed(file.parents), file) if path.name in given), None):
            found[str(source)] = None
        else:
            return []
    are_there = all(name == EXAMPLE or os.path.exists(name) for name in found)
    return list(found) if are_there and len(found) <= _MOST_SOURCES_TO_TYPE else []
