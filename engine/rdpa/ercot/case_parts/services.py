"""How ERCOT and gridstatus spell the Ancillary Services."""

from rdpa.common.arrays import Labels
from rdpa.tables.kind import header_key
from rdpa.tables.typed.cells import Cells
from rdpa.tables.typed.rows import relabel

SERVICE_SPELLINGS = {
    "regup": ("regup", "urs"),
    "regdn": ("regdn", "regdown", "drs"),
    "rrs": ("rrspfr", "rrspf", "rrs"),
    "rrs_ffr": ("rrsffr", "rrsff"),
    "rrs_ufr": ("rrsufr", "rrsuf"),
    "ecrs": ("ecrs",),
    "nonspin": ("nspin", "nonspin", "ns", "nsrs"),
}
_SERVICE_NAMES = {text: service for service, texts in SERVICE_SPELLINGS.items() for text in texts}


def columns_by_service(column: str, *patterns: str) -> dict[str, str]:
    return {
        column.format(service): " ".join(pattern.format(word) for pattern in patterns for word in spellings)
        for service, spellings in SERVICE_SPELLINGS.items()
    }


def read_services(cells: Cells) -> Labels:
    written = cells.needed_text("service")
    return relabel(written, (_SERVICE_NAMES.get(header_key(text), text.lower()) for text in written.values))
