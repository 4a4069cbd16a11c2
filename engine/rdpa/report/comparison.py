"""What a comparison says."""

from collections.abc import Iterator, Sequence

from rdpa.case.model import Case
from rdpa.common.figures import ABSENT, cents, clock, listed, megawatts
from rdpa.pricing.causes import Cause
from rdpa.pricing.comparison import Comparison, Contrast, ResourceChanges
from rdpa.pricing.figures import NEGLIGIBLE, Figure, Volumes, figures_of, merged
from rdpa.pricing.prices import ENERGY
from rdpa.pricing.result import Result
from rdpa.report.outline import Block, Card, Facts, Grid, Section, notes_section
from rdpa.report.result import overrides_text
from rdpa.report.trace import node_card

Row = tuple[str, Sequence[float | None]]

_MOST_RESOURCES, _MOST_FIGURES, _LONGEST_LABEL = 10, 8, 20
_TAGS = {"added": "new", "removed": "removed", "set": "given with --set", "dated": "dated"}


def case_facts(case: Case) -> list[tuple[str, str]]:
    eea = f", EEA Level {case.eea_level}" if case.eea_level else ""
    return [("SCED run", f"{clock(case.time)}, GTBD {megawatts(case.gtbd_mw)}{eea}")]


def summary_sections(comparison: Comparison) -> list[Section]:
    results = comparison.results
    active = [", ".join(result.active_categories) or "no category" for result in results]
    facts = [
        *case_facts(comparison.case),
        ("Active", "\n".join(_by_rules(results, [[each] for each in active]))),
    ]
    if overrides := {name: value for result in results for name, value in result.ruleset.overrides.items()}:
        facts.append(("Set", overrides_text(overrides)))
    return [Section("", [Facts(facts), _prices(comparison), _dollars(comparison)])]


def detail_sections(comparison: Comparison) -> list[Section]:
    contrasts = [_contrast(comparison.results[0], contrast) for contrast in comparison.contrasts]
    return [*contrasts, notes_section(comparison_notes(comparison))]


def comparison_notes(comparison: Comparison) -> list[str]:
    notes = _by_rules(comparison.results, [result.notes for result in comparison.results])
    return [*notes, *(note for contrast in comparison.contrasts for note in contrast.notes)]


def _by_rules(results: Sequence[Result], texts: Sequence[Sequence[str]]) -> list[str]:
    """Each text once, with the rules that it holds under unless it holds under all."""
    lines = []
    for text in dict.fromkeys(text for each in texts for text in each):
        specs = [result.ruleset.spec for result, each in zip(results, texts, strict=True) if text in each]
        lines.append(text if len(specs) == len(results) else f"{', '.join(specs)}: {text}")
    return lines


def _side_by_side(comparison: Comparison, corner: str, rows: Sequence[Row]) -> Grid:
    headers = [corner, *(result.ruleset.spec for result in comparison.results)]
    lines = [[title, *map(cents, values)] if values else [] for title, values in rows]
    if len(comparison.results) == 2:
        headers.append("Change")
        for line, (_, values) in zip(lines, rows, strict=True):
            line += [_change_text(*values)] if values else []
    return Grid(headers, lines)


def _change_text(before: float | None, after: float | None) -> str:
    if before is None or after is None or cents(before) == cents(after):
        return ""
    return cents(after - before, signed=True)


def _prices(comparison: Comparison) -> Grid:
    figures = [figures_of(result) for result in comparison.results]
    changed = {change.figure for contrast in comparison.contrasts for change in contrast.prices}
    rows: list[Row] = []
    previous: Figure | None = None
    for figure in merged(figures):
        values = [each.get(figure) for each in figures]
        if figure not in changed and (
            figure.step == "mcpc" or (figure.step == "reserve_adder" and not any(values))
        ):
            continue
        if previous and previous.product != ENERGY and previous.group != figure.group:
            rows.append(("", ()))
        rows.append((figure.title, values))
        previous = figure
        if figure.step == "system_lambda" and any(result.pricing for result in comparison.results):
            rows.append(
                (
                    "Pricing run's lambda",
                    [r.pricing.system_lambda if r.pricing else None for r in comparison.results],
                )
            )
    return _side_by_side(comparison, "$/MWh", rows)


def _dollars(comparison: Comparison) -> Grid:
    results = comparison.results
    prices = {"Energy adder at GTBD": [{ENERGY: each.adders[ENERGY]} for each in results]}
    if any(each.dispatch.mcpc for each in results):
        prices["Service adders at awards"] = [{**each.adders, ENERGY: 0.0} for each in results]
    changed = {change.figure.step for contrast in comparison.contrasts for change in contrast.prices}
    if changed & {"system_lambda", "reserve_adder"}:
        prices["Energy price at GTBD"] = [{ENERGY: each.prices[ENERGY]} for each in results]
    rows = [(title, list(map(Volumes.dollars, comparison.volumes, paid))) for title, paid in prices.items()]
    minutes = " or ".join(dict.fromkeys(f"{each.minutes:g}" for each in comparison.volumes))
    return _side_by_side(comparison, f"$ for {minutes} minutes", rows)


def _contrast(baseline: Result, contrast: Contrast) -> Section:
    old, new = baseline.ruleset.spec, contrast.result.ruleset.spec
    same = baseline.ruleset.digest == contrast.result.ruleset.digest
    unmeasured = [] if same else list(dict.fromkeys(baseline._unmeasured + contrast.result._unmeasured))
    caveat = [f"The change to {listed(unmeasured)} is not measured here. The notes say why."] * bool(
        unmeasured
    )
    if not contrast.differs:
        why = "They are the same rules." if same else "They differ, but in no price, LMP or Base Point here."
        return Section(f"{new} gives the same as {old}", [why, *caveat, *_splits(contrast)])
    moved: dict[str, tuple[Cause, list[str]]] = {}
    for change in contrast.changes:
        for cause in change.causes:
            titles = moved.setdefault(cause.node.name, (cause, []))[1]
            if isinstance(change, ResourceChanges):
                titles.append(f"{change.title}s")
            elif change.figure.group != "prices" or not titles:  # a final price follows from its parts
                titles.append(change.figure.title)
    labels = (old, new) if max(len(old), len(new)) <= _LONGEST_LABEL else ("Baseline", "Compared")
    revisions = list(dict.fromkeys(cause.revision for cause, _ in moved.values()))
    in_order = sorted(moved.values(), key=lambda each: revisions.index(each[0].revision))
    cards = [_cause(cause, titles, labels) for cause, titles in in_order]
    blocks = [*caveat, *_splits(contrast), *cards, *_resources(baseline, contrast)]
    return Section(f"Why {new} differs from {old}", blocks)


def _cause(cause: Cause, titles: Sequence[str], labels: tuple[str, str]) -> Card:
    on_one_side = None in (cause.baseline_value, cause.value)
    values = zip(
        ("Value", "Value") if on_one_side else labels, (cause.baseline_value, cause.value), strict=True
    )
    pairs = [*((label, value) for label, value in values if value), ("Moves", listed(titles, _MOST_FIGURES))]
    how = [_TAGS[cause.change]] if cause.change in _TAGS else []
    return node_card(cause.node, pairs, [cause.revision, *how])


def _splits(contrast: Contrast) -> Iterator[Block]:
    changes = [each for each in contrast.prices if each.figure.group != "prices" and each.split]
    splits = [each.split for each in changes if each.split]
    if not splits:
        return
    parts = {name: [split.revisions[name] for split in splits] for name in splits[0].revisions}
    idle = [name for name, values in parts.items() if max(map(abs, values)) < NEGLIGIBLE]
    rows = [(name, values) for name, values in parts.items() if name not in idle]
    if any(abs(split.base) >= NEGLIGIBLE for split in splits):
        rows.append(("The base and its dates", [split.base for split in splits]))
    rows += [
        ("Interaction", [split.interaction for split in splits]),
        ("In all", [c.change for c in changes]),
    ]
    headers = ["Own effect, $/MWh", *(each.figure.title for each in changes)]
    yield Grid(headers, [[name, *(cents(value, signed=True) for value in values)] for name, values in rows])
    if idle:
        yield f"No effect alone: {', '.join(idle)}."


def _resources(baseline: Result, contrast: Contrast) -> Iterator[Block]:
    for each in contrast.resources:
        before, after = (getattr(result.dispatch, each.key) for result in (baseline, contrast.result))
        names = list(each.changes)
        rows = [
            [name, cents(before[name]), cents(after[name]), cents(each.changes[name], signed=True)]
            for name in names[:_MOST_RESOURCES]
        ]
        if len(names) > _MOST_RESOURCES:
            rows.append([f"{len(names) - _MOST_RESOURCES:,} more, by no more", *[ABSENT] * 3])
        corner = f"{each.title}, {'$/MWh' if each.key == 'lmp' else 'MW'}"
        yield Grid([corner, baseline.ruleset.spec, contrast.result.ruleset.spec, "Change"], rows)
