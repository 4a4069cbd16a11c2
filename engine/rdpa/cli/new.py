"""`rdpa new`."""

import os
from pathlib import Path
from typing import Annotated

from rdpa.cli import options as o


def command(
    name: Annotated[str, o.argument("ID", "The new revision's id, such as nprr1400.")],
    extends: Annotated[
        str | None, o.option("--extends ID", "The revision or file to build on. Default: the latest.")
    ] = None,
    out: Annotated[
        Path | None, o.option("--out PATH", "A .yaml file, or a folder. Default: ID.yaml.")
    ] = None,
    rules_dir: o.RulesDirOption = None,
) -> None:
    """Write a commented draft of a revision, with examples that work.

    Example: rdpa new nprr1400
    """
    from rdpa.authoring.new_draft import draft_id, draft_text
    from rdpa.common.errors import RdpaError, SourceLocation
    from rdpa.common.files import write_atomically
    from rdpa.common.text import command_line
    from rdpa.rules.files.library import load_library
    from rdpa.views.kit.escaping import printable

    new_id, library, path = draft_id(name), load_library(rules_dir), out or Path()
    if path.suffix.lower() not in (".yaml", ".yml"):
        path /= f"{new_id}.yaml"
    if os.path.lexists(path):
        hint = "It is left as it was. Choose another id, or another place with --out."
        raise RdpaError("This file exists already.", hint, SourceLocation(str(path)))
    write_atomically(path, draft_text(library, new_id, extends, path))
    print(printable(f"Wrote {path}. Edit it, then run:"))
    for step in ("check", "test"):
        print(printable(f"  {command_line('rdpa', step, path)}"))
    if new_id in library.revisions:
        print(f"Wherever you name this file, it takes the place of the built-in {new_id}.")
