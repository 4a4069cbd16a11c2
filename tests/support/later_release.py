"""Stands in for a later release of rdpa, which ships more built-in rules."""

import json
from dataclasses import replace
from functools import cache

from rdpa.common.documents.document import parse_document
from rdpa.rules import differences
from rdpa.rules.files import library
from rdpa.rules.files.revision import revision_of
from rdpa.rules.ruleset import choose_rules

IN_FORCE = {"status": "in-force", "effective": "2026-08-02"}


def ship(monkeypatch, id="nprr2000", **keys):
    """Adds a built-in revision that is in force. If the id exists, the keys are merged into its file."""
    shipped = library.load_library().revisions
    heading = {"format": 1, "id": id, "title": "Later", "extends": "nprr1311", **IN_FORCE}
    data = _merged(shipped[id].document.data if id in shipped else heading, keys)
    file = shipped[id].document.file if id in shipped else f"{id}.yaml"
    revision = replace(revision_of(parse_document(json.dumps(data), file)), is_built_in=True)
    later = library.Library({**shipped, id: revision})
    monkeypatch.setattr(library, "_shipped_library", lambda: later)
    monkeypatch.setattr(differences, "_built_in_chooser", cache(choose_rules))


def node(**keys):
    return {"cite": "6.9", "says": "So.", **keys}


def _merged(old, new):
    if not (isinstance(old, dict) and isinstance(new, dict)):
        return new
    return old | {key: _merged(old.get(key), value) for key, value in new.items()}
