"""The case that a command's arguments describe."""

from collections.abc import Sequence

from rdpa.api import load_case
from rdpa.case.edit import with_deployment, with_eea, with_notes
from rdpa.case.model import Case
from rdpa.cli.options import pairs
from rdpa.common.errors import Place, RdpaError
from rdpa.ercot.detect import is_report


def read_case(
    source: str,
    at: str | None,
    companions: Sequence[str] | None,
    deploy: Sequence[str] | None,
    eea: int | None,
    one_bus: bool,
) -> Case:
    if companions and not is_report(source):
        load_case(source)  # a missing or broken file is the first thing to say
        cause = "--with goes with ERCOT's reports, and this is a case."
        raise RdpaError(cause, "Put those facts in the case itself.", Place(source))
    added = pairs(deploy, "--deploy", "ers=500")
    if is_report(source):
        from rdpa.ercot.runs import read_run

        case = read_run([source, *(companions or ())], at, added, one_bus).case
    else:
        case = load_case(source, at=at)
        if one_bus and (case.constraints.size or case.fixed_congestion is not None):
            case = with_notes(
                case, "--one-bus turns off only the fitting of shift factors, so the case's are still used."
            )
    for kind, mw in added:
        case = with_deployment(case, kind, mw)
    return case if eea is None else with_eea(case, eea)
