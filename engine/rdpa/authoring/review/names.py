"""What a review calls revisions, paragraphs, cases, figures and files, for a reader of the Protocols."""

import os
import re
from collections.abc import Iterable
from itertools import groupby

from rdpa.authoring.consolidated import in_paragraph_order
from rdpa.authoring.review.subject import RevisionUnderReview
from rdpa.case.examples import PREFIX
from rdpa.common.small_figures import amount_text
from rdpa.common.wording import capitalised, joined, rules_name
from rdpa.rules.node import Node

_CAPITALS = re.compile(
    "amp|blt|clr|cmp|dc|drrs|eap|ecap|ecrs|eea|ers|esr|fip|fop|gtbd|hasl|hdl|hsl|lasl|lcap|ldl|lmp|lsl|mcpc|moc|mw|pcap|"
    "prc|qse|rap|rmr|rrs|rtorpa|ruc|sced|soc|sog|tdsp|toap|vecl|voll|wafp"
)
_SPELLINGS = {"clrs": "CLRs", "nonspin": "Non-Spin", "regup": "Reg-Up", "regdn": "Reg-Down", "mwh": "MWh"}
_FIGURES = {
    "adders": ("{} adder", "$/MWh"),
    "prices": ("{} price", "$/MWh"),
    "settlement_point_prices": ("settlement point price at {}", "$/MWh"),
    "reserve_adder": ("reserve adder", "$/MWh"),
    "gtbd_adjustment_mw": ("change to GTBD", "MW"),
    "active_categories": ("categories that count", ""),
    **{
        f"{run}{part}": (f"{text} in the {run} run" if part else f"{run} run", unit)
        for run in ("dispatch", "pricing")
        for part, text, unit in (
            (".system_lambda", "lambda", "$/MWh"),
            (".mcpc", "{} MCPC", "$/MWh"),
            (".lmp", "LMP at {}", "$/MWh"),
            (".capped_lmp", "capped LMP at {}", "$/MWh"),
            (".base_points", "Base Point of {}", "MW"),
            (".shadow_prices", "shadow price of {}", "$/MWh"),
            (".flows", "flow on {}", "MW"),
            ("", "", ""),
        )
    },
}
_BY_PRODUCT = ("adders", "prices", "dispatch.mcpc", "pricing.mcpc")
_FILE_IN_FOLDER = re.compile(
    r"(?:[A-Za-z]:)?(?:[^\s/\\'\"`(]*[/\\])+(?=[^\s/\\]+\.(?:ya?ml|json|csv|tsv|txt|zip|gz|parquet|xlsx?)\b)",
    re.I,
)
_MOST_PARAGRAPHS = 12


def subject_name(subject: RevisionUnderReview) -> str:
    """Names the revisions under review. A bundle of revisions is named instead of its members."""
    members = {member for revision in subject.revisions for member in revision.includes}
    return joined([rules_name(revision.id) for revision in subject.revisions if revision.id not in members])


def in_words(name: str) -> str:
    """Spells a name such as "ruc_ldl" as words, with ERCOT's abbreviations in capitals."""
    return " ".join(map(_spelled, filter(None, re.split(r"[_.-]", name))))


def _spelled(word: str) -> str:
    return word.upper() if _CAPITALS.fullmatch(word) else _SPELLINGS.get(word, word)


def without_names(text: str) -> str:
    """Spells any snake_case name in the text as words."""
    return re.sub(r"`?\b([a-z][a-z0-9]*(?:_[a-z0-9]+)+)\b`?", lambda found: in_words(found[1]), text)


def sentence(text: str) -> str:
    return text if text.rstrip("\"')").endswith((".", "?", "!")) else f"{text}."


def paragraphs_text(nodes: Iterable[Node]) -> str:
    """Lists the nodes' citations, as in "Section 2.1 and Section 6.5.7.3.1(1)(j), (2)(h)".

    If there are many paragraphs, it gives only their sections.
    """
    cites = [cite.partition("(") for cite in dict.fromkeys(node.cite for node in in_paragraph_order(nodes))]
    texts = []
    for section, own in groupby(cites, lambda parts: parts[0]):
        paragraphs = [bracket + rest for _, bracket, rest in own if rest and len(cites) <= _MOST_PARAGRAPHS]
        texts.append(f"{'Section ' if section[:1].isdigit() else ''}{section}{', '.join(paragraphs)}")
    if len(texts) > 2 and all(re.fullmatch(r"Section [\d.]+", text) for text in texts):
        return "Sections " + joined([text.removeprefix("Section ") for text in texts])
    return joined(texts).replace(", Section ", "; Section ")


def case_name(name: str) -> str:
    if name.startswith(PREFIX):
        return f"the case “{name.removeprefix(PREFIX)}”"
    revision, _, example = name.partition(", ")
    return f"{example} of {rules_name(revision)}"


def figure_name(path: str) -> tuple[str, str]:
    """Puts a path in a result into words, and gives its unit if the path tells it."""
    for start, (text, unit) in _FIGURES.items():
        if path == start or path.startswith(f"{start}."):
            row = path[len(start) + 1 :]
            return text.format(in_words(row) if start in _BY_PRODUCT else row or "each").strip(), unit
    where, _, rest = path.partition(".")
    name, _, row = rest.partition(".") if where in ("steps", "outputs", "settlement") else (path, "", "")
    if where == "settlement" and row.rpartition(".")[2] == "status":
        return f"status of {figure_name(path.removesuffix('.status'))[0]}", ""
    row = row.removesuffix("value").removesuffix(".") if where == "settlement" else row
    return in_words(name) + (f" of {in_words(row) if row.islower() else row}" if row else ""), ""


def figure_label(path: str, unit: str = "") -> str:
    text, known_unit = figure_name(path)
    return capitalised(f"{text} ({unit})" if (unit := unit or known_unit) else text)


def amount(value: float, unit: str) -> str:
    return with_unit(amount_text(value, unit), unit)


def with_unit(figure: str, unit: str) -> str:
    if not unit.startswith("$"):
        return f"{figure} {unit}".strip()
    return f"{'-' if figure.startswith('-') else ''}${figure.removeprefix('-')}{unit[1:]}"


def without_folders(message: object, subject: RevisionUnderReview, files: Iterable[str] = ()) -> str:
    """Strips the folders from the paths in a message, since a review is sent to other people."""
    text = str(message)
    own = (revision.document.file for revision in subject.diff.after.library.revisions.values())
    # Known folders go first, since they may hold spaces.
    for folder in sorted(filter(None, set(map(os.path.dirname, (*own, *files)))), key=len, reverse=True):
        if folder in text:
            text = re.sub(rf"(?<![\w./\\-]){re.escape(folder)}[/\\]", "", text)
            text = text.replace(f"files in {folder} ", "files ")
    return _FILE_IN_FOLDER.sub("", text)
