"""`rdpa diff`."""

from itertools import count
from pathlib import Path
from typing import Annotated

import rdpa
from rdpa.cli import options as o
from rdpa.common.errors import RdpaError, SourceLocation
from rdpa.common.files import write_atomically, write_fault


def command(
    before: Annotated[str, o.argument("SPEC", f"The old rules. {o.SPEC_HELP}")],
    after: Annotated[str, o.argument("SPEC", "The new rules.")],
    witness: Annotated[
        bool, o.option("--witness", "Search for a small case that the two price differently.")
    ] = False,
    out: Annotated[
        Path | None, o.option("--out FILE", "Write the case here. Default: witness.yaml, or a free name.")
    ] = None,
    tries: Annotated[int | None, o.option("--tries N", "The most random cases to try.", min=1)] = None,
    rules_dir: o.RulesDirOption = None,
    output: o.FormatOption = o.Format.TEXT,
) -> None:
    """Print what changed in meaning between two rulesets, and which outputs it can reach.

    Example: rdpa diff rtc-b nprr1311 --witness
    """
    from rdpa.views.review.diff import diff_output

    if (out or tries) and not witness:
        raise RdpaError("--out and --tries are for the search for a witness.", "Add --witness.")
    result = rdpa.diff(before, after, witness=witness, tries=tries, rules_dir=rules_dir)
    found = result._search.witness if result._search else None
    diff_output(result, _save_witness(found.text, out) if found else None).print(output)


def _save_witness(text: str, path: Path | None) -> Path:
    """Writes the case, but never over other content, since an earlier witness may have been edited."""

    def is_free(file: Path) -> bool:
        try:
            return not file.is_file() or file.read_bytes() in (b"", text.encode("utf-8", "replace"))
        except OSError as error:
            raise write_fault(file, error) from None

    if path and not is_free(path):
        cause = "This file exists, and holds something else."
        raise RdpaError(cause, "Choose another name, or delete it first.", SourceLocation(str(path)))
    names = (Path("witness.yaml" if number == 1 else f"witness-{number}.yaml") for number in count(1))
    path = path or next(filter(is_free, names))
    write_atomically(path, text)
    return path
