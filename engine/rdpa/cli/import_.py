"""`rdpa import`."""

import gzip
import sys
from pathlib import Path
from typing import Annotated

import rdpa
from rdpa.cli import options as o
from rdpa.common.basis import MODEL

_RULES_HELP = "Read the inputs that these rules declare from their columns. It may be repeated."


def command(
    files: o.FilesArgument,
    at: o.AtOption = None,
    companions: o.WithOption = None,
    one_bus: o.OneBusOption = False,
    rules: Annotated[list[str] | None, o.option("--rules SPEC", _RULES_HELP)] = None,
    rules_dir: o.RulesDirOption = None,
    out: Annotated[Path | None, o.option("--out FILE", "Write a new file. Default: print the case.")] = None,
) -> None:
    """Turn one SCED run of ERCOT's reports into a case that you can edit.

    Example: rdpa import 60d_SCED_Disclosure.zip --at 2026-08-12T19:30 --out case.yaml
    """
    from rdpa.case.write import case_to_yaml
    from rdpa.common.files import write_atomically
    from rdpa.common.wording import counted
    from rdpa.views.kit.blocks import notes_section
    from rdpa.views.kit.terminal import console, print_blocks

    if out:
        o.refuse_to_replace(out)
    sources = [*files, *(companions or ())]
    case = rdpa.load_case(sources, at=at, one_bus=one_bus, rules=rules, rules_dir=rules_dir, basis=MODEL)
    text, messages = case_to_yaml(case), []
    if out:
        write_atomically(out, gzip.compress(text.encode(), mtime=0) if out.suffix.lower() == ".gz" else text)
        constraints = f" and {counted(case.constraints.size, 'constraint')}" if case.constraints.size else ""
        contents = counted(case.resources.size, "resource") + constraints
        messages.append(f"Wrote {out}: {contents} at {case.time.isoformat()}.")
    else:
        sys.stdout.write(text)
    print_blocks([*messages, notes_section(case.notes)], console(sys.stderr))
