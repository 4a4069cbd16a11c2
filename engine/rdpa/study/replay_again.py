"""The `rdpa replay` arguments that repeat a stored replay."""

import os
from pathlib import Path

from rdpa.case.examples import DAY, report_example
from rdpa.common.basis import PUBLISHED
from rdpa.common.text import settings_texts
from rdpa.common.times import day_of
from rdpa.ercot.examples import SYNTHETIC_DAY
from rdpa.study.example import FOLDER
from rdpa.study.stored_replay import StoredReplay

_MOST_SOURCES_TO_TYPE = 12


def options_to_type(replay: StoredReplay, overrides: dict[str, object]) -> list[str]:
    """Gives the replay's days, inputs, network and basis, and sets those values."""
    first, last = (day_of(time.timestamp()) for time in (replay.summary.first, replay.summary.last))
    words = ["--from", first.isoformat(), "--to", last.isoformat()]
    for option, values in (("--set", overrides), ("--input", replay.given_inputs)):
        words += [word for text in settings_texts(values) for word in (option, text)]
    words += ["--one-bus"] if replay.one_bus else []
    return words + (["--basis", PUBLISHED] if replay.summary.basis == PUBLISHED else [])


def sources_to_type(replay: StoredReplay) -> list[str]:
    """Recovers the replay's FILE arguments from its tables' paths, or gives none if any is in doubt."""
    found, given = dict[str, None](), set(replay.summary.sources)
    has_example = any(note.code == SYNTHETIC_DAY.code for note in replay.summary.warning_notes)
    for file in map(Path, replay.files):
        if has_example and file.parent.name == FOLDER:
            found[DAY] = None
        elif source := next((path for path in (*reversed(file.parents), file) if path.name in given), None):
            found[str(source)] = None
        else:
            return []
    are_there = all(report_example(name) or os.path.exists(name) for name in found)
    return list(found) if are_there and len(found) <= _MOST_SOURCES_TO_TYPE else []
