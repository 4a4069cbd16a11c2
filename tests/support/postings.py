"""Files as ERCOT posts them, cut from the days that `rdpa generate` writes or made up on the spot."""

import itertools
import re
from collections import defaultdict
from dataclasses import dataclass, field
from datetime import date, datetime, time, timedelta

from support.reports import zipped

# Type id, days on MIS, ids in a batch (None if the API lacks the product), and the title of a posting.
CATALOGUE = {
    "NP3-965-ER": (13052, 1462, 25, "60_Day_SCED_Disclosure"),
    "NP6-323-CD": (13221, 5, 50, "RTSCEDpriceAdderNP6323_csv"),
    "NP6-792-ER": (13231, 9999, 365, "HIST_RT_SCED_PRC_ADDR_2026"),
    "NP6-324-CD": (13220, 31, 50, "RT15MinpriceAdderNP6324_csv"),
    "NP6-793-ER": (13240, 9999, 365, "HIST_RT15MPRICEADDER_2026"),
    "NP6-795-ER": (25569, 9999, 365, "HIST_RT_SCED_MCPC_2026"),  # the title is made up
    "NP6-345-CD": (13101, 31, 365, "ACTUALSYSLOADWZNP6345_csv"),
    "NP6-86-CD": (12302, 7, 1000, "SCEDBTCNP686_csv"),
    "NP6-788-CD": (12300, 5, 1000, "LMPSROSNODENP6788_csv"),
    "NP6-332-CD": (24891, 7, 365, "SCEDMCPCNP6332_csv"),
    "NP6-915-CD": (13081, 5, 50, "HDLLDL_csv"),  # all but the type id are made up
    "NP4-212-CD": (24893, 31, 50, "ASDCNP4212_csv"),
    "NP6-905-CD": (12301, 7, 1000, "SPPHLZNP6905_csv"),
    "NP4-160-SG": (10008, 31, None, "SP_List_EB_Mapping"),
}
_ids = itertools.count(1_100_000_001)


@dataclass(eq=False)
class Document:
    product: str
    posted: datetime  # on the Central wall clock
    title: str
    content: bytes = field(repr=False)
    id: int
    in_api: bool = True
    mis_id: int | None = None  # if the public site numbers it differently

    @property
    def name(self):
        return f"cdr.{CATALOGUE[self.product][0]:08}.{0:016}.{self.posted:%Y%m%d.%H%M%S}123.{self.title}.zip"


def document(product, posted, title=None, members=None, **others):
    """With no `members`, a zip whose content is unlike any other's."""
    posted, number = datetime.fromisoformat(posted) if isinstance(posted, str) else posted, next(_ids)
    content = zipped(members or {"report.txt": f"Document {number}. " * 20})
    return Document(product, posted, title or CATALOGUE[product][3], content, number, **others)


def series(product, first, count, minutes=5):
    start = datetime.fromisoformat(first)
    return [document(product, start + timedelta(minutes=minutes * number)) for number in range(count)]


def xml_twins(documents):
    twinned = (each for each in documents if each.title.endswith("_csv"))
    return [
        document(each.product, each.posted, each.title[:-3] + "xml", {"a.xml": "<a/>"}) for each in twinned
    ]


def disclosure_time(day):
    return datetime.combine(day + timedelta(60), time(5, 12, 31))


def from_generated(folder):
    """The postings that would have carried the folder's reports."""
    disclosures, documents = defaultdict(dict), []
    for path in sorted(folder.glob("synthetic_*_20*.csv")):
        name, day = path.stem.removeprefix("synthetic_").rsplit("_", 1)
        day, text = date.fromisoformat(day), path.read_text(encoding="utf-8")
        if name.startswith("60d_"):
            disclosures[day][f"{name}-{disclosure_time(day):%d-%b-%y}.csv"] = text
        elif name == "NP4-212-CD":
            documents.append(document(name, f"{day - timedelta(1)}T04:55:10", members={"curves.csv": text}))
        elif name in CATALOGUE:
            documents += _by_run(name, text)
    documents += [
        document("NP3-965-ER", disclosure_time(day), members=own) for day, own in disclosures.items()
    ]
    mapping = {path.name: path.read_bytes() for path in folder.glob("synthetic_*[a-z].csv")}
    if mapping:
        documents.append(document("NP4-160-SG", disclosure_time(max(disclosures)), members=mapping))
    return documents


def _by_run(product, text):
    """A file for each run, but for constraints one for each hour, five minutes after its end."""
    (header, *rows), files = text.splitlines(keepends=True), defaultdict(list)
    for row in rows:
        run = datetime.strptime(re.search(r"\d\d/\d\d/\d{4} [\d:]{8}", row)[0], "%m/%d/%Y %H:%M:%S")
        hourly = run.replace(minute=5, second=0) + timedelta(hours=1)
        files[hourly if product == "NP6-86-CD" else run + timedelta(seconds=3)].append(row)
    return [document(product, at, members={"rows.csv": header + "".join(own)}) for at, own in files.items()]
