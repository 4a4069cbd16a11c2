"""The `rdpa replay` command that makes a replay which a review can take."""

from collections.abc import Sequence
from pathlib import Path

from rdpa.authoring.review.subject import RevisionUnderReview
from rdpa.common.files import REPLAY_WORK
from rdpa.common.text import command_line
from rdpa.study.replay_again import options_to_type, sources_to_type
from rdpa.study.stored_replay import StoredReplay


def how_to_replay(
    folder: Path, replay: StoredReplay | None, subject: RevisionUnderReview, rules_dirs: Sequence[Path]
) -> str:
    """Words the hint. If the folder holds a replay, the command repeats its files, days and options."""
    sources = sources_to_type(replay) if replay else []
    words: list[str | Path] = ["rdpa", "replay", *(sources or ["FILE..."])]
    words += ["--rules", subject.diff.before.spec, "--rules", subject.diff.after.spec]
    words += [word for rules_dir in rules_dirs for word in ("--rules-dir", rules_dir)]
    if replay:
        settable = subject.diff.after.library.settable
        known = {name: value for name, value in replay.overrides(*replay.periods).items() if name in settable}
        words += options_to_type(replay, known)
    is_usable = replay or (folder / REPLAY_WORK).is_dir() or not folder.exists()
    out = folder if is_usable else Path("backcast")
    lead = f"To {'replace its results with' if replay else 'make'} a replay that --study can take"
    files = "" if sources else ", with ERCOT's files for FILE..."
    return f"{lead}{files}, run: {command_line(*words, '--out', out)}"
