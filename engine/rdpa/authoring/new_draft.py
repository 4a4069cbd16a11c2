"""Fills in template.yaml for `rdpa new`."""

import json
import os
import re
from dataclasses import replace
from pathlib import Path
from string import Template

from rdpa.authoring.check.base import base_changes
from rdpa.authoring.lineage import compile_lineage, lineage
from rdpa.common.documents.document import parse_document
from rdpa.common.errors import RdpaError
from rdpa.common.package import shipped_folder
from rdpa.common.text import command_line
from rdpa.rules.files.library import Library
from rdpa.rules.files.releases import this_release
from rdpa.rules.files.revision import Revision, is_path, normal_id, revision_of
from rdpa.rules.spec import named_revision

_ID = re.compile(r"[a-z0-9][a-z0-9-]{0,79}")
_CATEGORY = "new_load_cut"


class _DraftTemplate(Template):
    delimiter = "@"  # the text is full of dollars


def draft_id(written: str) -> str:
    wanted = normal_id(re.sub(r"\.ya?ml$", "", written.strip(), flags=re.I))
    # The first two words have a meaning in a SPEC, and the rest have one in YAML.
    if not _ID.fullmatch(wanted) or wanted in ("in-force", "parameters", "true", "false", "null"):
        hint = "Use letters, digits and hyphens, as in nprr1400 or my-draft; --out chooses the folder."
        raise RdpaError(f"'{written}' cannot be a revision's id.", hint)
    return wanted


def draft_text(library: Library, new_id: str, extends: str | None, path: Path) -> str:
    """Writes a draft that passes `check` and `test` as it is, once it is saved at that path."""
    if extends is None:
        bases = _newest_in_force(library)
    else:
        library, base = named_revision(extends, library)
        bases = [base.id]
    if any(revision.id == new_id for revision in lineage(library, bases)):
        raise RdpaError(f"'{new_id}' is part of the rules that it would extend.", "Choose another id.")
    taken = compile_lineage(library, bases).compiled.steps
    names = (f"{_CATEGORY}_{count}" if count > 1 else _CATEGORY for count in range(1, len(taken)))
    as_spec, as_yaml = "+".join(bases), bases[0] if len(bases) == 1 else f"[{', '.join(bases)}]"
    if extends and is_path(extends):
        base_file = Path(os.path.relpath(Path(extends).expanduser(), path.parent)).as_posix()
        as_spec, as_yaml = command_line(base_file), json.dumps(base_file)
    text = _DraftTemplate(Path(__file__).with_name("template.yaml").read_text(encoding="utf-8")).substitute(
        schema=(shipped_folder("schemas") / "ruleset.schema.json").as_uri(),
        id=new_id,
        release=this_release(),
        file=command_line(Path(path.name)),
        base=as_spec,
        extends=as_yaml,
        name=next(name for name in names if name not in taken),
    )
    draft = replace(revision_of(parse_document(text, "")), extends=tuple(bases))
    return text + _acknowledge_older_base(library, draft)


def _newest_in_force(library: Library) -> list[str]:
    """Lists the revisions in force that no other extends. The one with most ancestors is first."""
    in_force = {revision.id for revision in library.revisions.values() if revision.status == "in-force"}
    newest = in_force.difference(*map(library.ancestors, in_force))
    return [revision.id for revision in reversed(library.in_order(newest))]


def _acknowledge_older_base(library: Library, draft: Revision) -> str:
    """Writes a `findings:` section, so that `check` accepts a base that is not the newest."""
    entries = [
        f"  - {{code: {flaw.code}, about: {flaw.about}, says: The older base is meant.}}\n"
        for flaw in base_changes(library.with_revisions(draft), draft)
    ]
    heading = "\n# Flaws that `rdpa check` finds and that are meant. These do not fail it.\nfindings:\n"
    return heading + "".join(entries) if entries else ""
