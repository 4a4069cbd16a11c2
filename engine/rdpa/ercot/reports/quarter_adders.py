"""NP6-324-CD: ERCOT's 15-minute adders. A replay is scored against them, and no case uses them."""

from rdpa.ercot.reading.day_files import DayFiles, FrameAndFaults
from rdpa.ercot.reading.report import HOUR_COLUMNS, Report, from_ercot

QUARTER_ADDERS = Report(
    id="quarter_adders",
    title="NP6-324-CD (15-minute price adders)",
    where_to_get=from_ercot("NP6-324-CD"),
    texts={**HOUR_COLUMNS, "quarter": "deliveryinterval"},
    numbers={
        "adder.energy": "rtrdpa rtrdp",
        "adder.regup": "rtrdpru",
        "adder.regdn": "rtrdprd",
        "adder.rrs": "rtrdprrs",
        "adder.ecrs": "rtrdpecrs",
        "adder.nonspin": "rtrdpns",
    },
    required={
        "DeliveryDate": "stamp date",
        "DeliveryHour": "stamp hour",
        "DeliveryInterval": "stamp quarter",
        "RTRDPA": "adder.energy",
    },
    identifying="adder.energy",
    ignored=r"rtrsvp.*",
    look_alike=r".*hcap.*|rtsystemlambda.*",
    rows_by="interval",
)


def read_quarter_adders(files: DayFiles) -> FrameAndFaults:
    """Reads the adders into `time` (the interval's start, in POSIX seconds), `energy` and each service."""
    return files.read_frame(QUARTER_ADDERS, lambda rows: rows.with_prefix("adder"))
