"""The plain sentences that open a review: what changes, when, and how far prices move."""

from collections import Counter
from collections.abc import Iterator, Sequence

from rdpa.authoring.clauses import NOTES_AND_REFUSALS
from rdpa.authoring.diff.changes import ADDED, CHANGED, REMOVED, NodeChange, RulesDiff
from rdpa.authoring.diff.price_effects import PriceMove
from rdpa.authoring.diff.reach import is_reported
from rdpa.authoring.review import names
from rdpa.authoring.review.parts import ReviewParts
from rdpa.common.grouping import grouped
from rdpa.common.sources import source_names
from rdpa.common.wording import counted, date_or_minute, joined, listed, rules_name, to_the_minute
from rdpa.evaluate.prices import HALF_A_CENT
from rdpa.rules.files.revision import DATED_STATUSES, Revision
from rdpa.rules.intervals.amounts import amount_names
from rdpa.rules.node import Node
from rdpa.rules.operations import LABELS
from rdpa.rules.spec import IN_FORCE
from rdpa.views.kit.blocks import Alert, Block, Bullets, Facts, Section
from rdpa.views.review.backcast import backcast_sentences
from rdpa.views.review.redline import redline_changes
from rdpa.views.review.who_pays import who_gains_section
from rdpa.views.rules.sources import rules_phrase

_MOST_CHANGES_QUOTED = 5
_LONGEST_VALUE = 40  # letters
_CaseMoves = Sequence[tuple[str, PriceMove]]
_ENERGY_ADDER = "adders.energy"
_VERBS = {ADDED: "adds", CHANGED: "changes", REMOVED: "removes"}
# What one revision of each status is, and what several are.
_STATUSES = {
    "draft": ("is a draft, and has not been approved", "are drafts, and have not been approved"),
    "proposed": ("is proposed, and has not been approved", "are proposed, and have not been approved"),
    "tabled": ("is tabled, and has not been approved", "are tabled, and have not been approved"),
    "grey-box": ("is a grey box", "are grey boxes"),
    "approved": ("is approved", "are approved"),
    "in-force": ("is in force", "are in force"),
    "expired": ("has expired", "have expired"),
    "what-if": ("is a what-if, and is not pending", "are what-ifs, and are not pending"),
    "practice": ("describes ERCOT's practice, and revises no text", "describe ERCOT's practice"),
}
_GREY_BOX = (
    "A grey box is text that is approved and printed in the Protocols, but applies only once ERCOT has "
    "changed its systems for it."
)


def opening(review: ReviewParts) -> list[Block]:
    backcast = review.backcast
    alerts = [*_alerts(review), *(backcast.alerts() if backcast else ())]
    replayed = [backcast_sentences(backcast)] if backcast else []
    return [
        *(Alert(text, is_severe=True) for text in alerts),
        Section("What it changes", list(_changes(review))),
        Section("When it would apply", list(_timing(review.revisions))),
        who_gains_section(review),
        Section("How far it moves prices", [*replayed, *_over_time(review), " ".join(_prices(review))]),
    ]


def _alerts(review: ReviewParts) -> Iterator[str]:
    if errors := sum(finding.fails for finding in review.findings):
        yield f"This revision fails its check, with {counted(errors, 'error')}. See Findings."
    results = [worked.tested for worked in review.worked_examples]
    if failed := sum(not result.passed for result in results):
        verb = "fails" if failed == 1 else "fail"
        yield (
            f"{failed:,} of its {counted(len(results), 'example')} {verb}, so it may not do what its author "
            "expects. See Examples."
        )


def _changes(review: ReviewParts) -> Iterator[Block]:
    diff, members = review.diff, _members(review.revisions)
    is_in_force = diff.before.label.partition("+")[0] in ("", IN_FORCE)
    base = ("" if is_in_force else "the rules as of ") + rules_phrase(diff.before.label)
    lead = f"Compared with {base}, this {f'set of {len(members)} revisions' if members[1:] else 'revision'}"
    if not diff.changes:
        reworded = f" It rewords or renumbers {counted(len(diff.reworded), 'provision')}."
        yield f"{lead} changes nothing that is computed.{reworded if diff.reworded else ''}"
        return
    counts = Counter(change.verb for change in diff.changes)
    (verb, count), *others = ((word, counts[verb]) for verb, word in _VERBS.items() if counts[verb])
    acts = [f"{verb} {counted(count, 'provision')}", *(f"{verb} {count:,}" for verb, count in others)]
    yield f"{lead} {joined(acts)}, in {names.paragraphs_text(change.node for change in diff.changes)}."
    if members[1:]:
        yield Bullets([_plain(f"{rules_name(member.id)}: {member.title}") for member in members])
        return
    chief = sorted(diff.changes, key=_importance)[:_MOST_CHANGES_QUOTED]
    more = len(diff.changes) - len(chief)
    yield Bullets([_change_text(change) for change in redline_changes(diff) if change in chief])
    if more:
        yield f"The redline has these and {more:,} more."


def _members(revisions: Sequence[Revision]) -> list[Revision]:
    """Without the bundles that only gather them, and with NPRRs in the order of their numbers."""
    members = [revision for revision in revisions if not revision.is_bundle] or revisions
    return sorted(members, key=lambda member: (len(member.id), member.id))


def _importance(change: NodeChange) -> int:
    """What counts as a deployment, and what is changed or acts on a run, say more than the workings."""
    node = change.node
    if node.operation in NOTES_AND_REFUSALS or node.section in ("readings", "inputs"):
        return 3
    if node.section in ("categories", "services", "outputs") or node.operation == "latch":
        return 0
    return 1 if change.verb != ADDED or node.operation in LABELS or is_reported(node) else 2


def _change_text(change: NodeChange) -> str:
    old, new, node = change.before, change.after, change.node
    was, now = (_plain_value(side) for side in (old, new))
    what = "new" if change.verb == ADDED else change.verb
    if now and not old:
        what += f", at {now}"
    elif now and was and now != was:
        what += f" from {was} to {now}"
    elif old and new and old.says == new.says:
        what += " in its formula alone"
    return _plain(f"{node.cite}, {what}: {node.says}")


def _plain_value(node: Node | None) -> str:
    """A parameter's value, if it has just one and that is short."""
    if not (node and node.section == "parameters" and not node.dated):
        return ""
    return text if len(text := str(node.formulas["value"])) <= _LONGEST_VALUE else ""


def _plain(text: str) -> str:
    return names.sentence(names.without_names(" ".join(text.split())))


def _timing(revisions: Sequence[Revision]) -> Iterator[Block]:
    members = _members(revisions)
    alike = grouped(((member.status, _dates(member)), rules_name(member.id)) for member in members)
    texts = []
    for (status, dates), ids in alike.items():
        one, several = _STATUSES.get(status, (f"has the status “{status}”", f"have the status “{status}”"))
        texts.append(f"{joined(ids) if members[1:] else 'It'} {several if ids[1:] else one}. {dates}")
    yield " ".join([*texts, *([_GREY_BOX] if any(status == "grey-box" for status, _ in alike) else ())])
    for revision in (revision for revision in revisions if revision.unconfirmed):
        about = f" in {rules_name(revision.id)}" if len(revisions) > 1 else ""
        yield _plain(f"Not confirmed{about}: {revision.unconfirmed}")


def _dates(revision: Revision) -> str:
    if not revision.effective:
        return "No effective date is on file."
    date = "effective date" if revision.status in DATED_STATUSES else "proposed effective date"
    end = f", and the end date {date_or_minute(revision.until)}" if revision.until else ""
    return f"The {date} is {date_or_minute(revision.effective)}{end}."


def _reported(diff: RulesDiff) -> list[str]:
    """Leaves out the amounts, which have their own part of the summary."""
    amounts = amount_names(diff.before.compiled.steps) | amount_names(diff.after.compiled.steps)
    return [name for name in diff.reported if name not in amounts]


def _acts_over_time(diff: RulesDiff) -> bool:
    return bool(diff.remembered or _reported(diff))


def _over_time(review: ReviewParts) -> Iterator[str]:
    """Says that single cases cannot show a rule with memory, and what its series show instead."""
    diff = review.diff
    if not _acts_over_time(diff):
        return
    sentences = []
    if diff.remembered:
        through = listed([f"“{names.in_words(name)}”" for name in diff.remembered])
        sentences.append(f"It acts over time, through {through}.")
    if reported := _reported(diff):
        values = listed([f"“{names.in_words(name)}”" for name in reported])
        sentences.append(f"It bears on what is reported for each 15 minutes: {values}.")
    sentences.append(
        "Each sample case is one SCED run with no past, so the cases cannot show all of this"
        + ("." if review.backcast else ": that takes a replay.")
    )
    if moves := list(review.series_moves()):
        worked, time, move = max(moves, key=lambda found: (not found[2].output, found[2].size))
        where = names.case_name(f"{worked.revision}, example {worked.example.index + 1}")
        sentences.append(
            f"In {where}, a made-up series of runs, it moves {_move_text(move)} at {to_the_minute(time)}."
        )
    yield " ".join(sentences)


def _prices(review: ReviewParts) -> Iterator[str]:
    priced = [effect for effect in review.effects if not effect.refusal]
    moves = [(effect.case, move) for effect in priced for move in effect.moves]
    cases = counted(len(priced), "sample case" if review.real_case_files else "synthetic sample case")
    if of_prices := [(case, move) for case, move in moves if not move.output]:
        yield f"Prices move in {len(dict(of_prices)):,} of {cases}."
        yield from _largest_price_moves(of_prices)
    else:
        yield f"No price moves by a cent in any of {cases}." if priced else "No sample case could be priced."
    if of_outputs := [(case, move) for case, move in moves if move.output]:
        count = len(dict(of_outputs))
        yield f"Other amounts that the rules work out move in {count:,}, most of all {_largest(of_outputs)}."
    if review.real_case_files:
        yield f"The cases are {synthetic_text(review)}, and are no forecast."
    elif moves:
        yield "The cases are made up to show how the rule works, so they are no forecast."
    if not moves and (review.search.can_differ or not _acts_over_time(review.diff)):
        yield _beyond_the_samples(review)
    if priced and (refused := len(review.effects) - len(priced)):
        yield f"{counted(refused, 'other case')} could not be priced under both rules: see Price effects."
    changed = {change.node.name: change.node for change in review.diff.changes}
    if blind := [effect for effect in priced if changed.keys() & effect.not_measured]:
        nodes = (changed[name] for effect in blind for name in effect.not_measured if name in changed)
        where = names.paragraphs_text(nodes)
        yield f"In {counted(len(blind), 'case')}, the change to {where} is not measured, or only in part."
    if not review.backcast and review.diff.downstream:
        yield "This review has no backcast, so it does not say what the change would have cost on real days."


def _largest_price_moves(moves: _CaseMoves) -> Iterator[str]:
    """The energy adder's largest rise and fall, and any move that is larger still."""
    of_adder = [(case, move) for case, move in moves if move.figure == _ENERGY_ADDER]
    lead = "The energy adder"
    for word, sign in (("rises", 1), ("falls", -1)):
        if own := [(case, move) for case, move in of_adder if sign * (move.after - move.before) > 0]:
            case, move = max(own, key=lambda pair: pair[1].size)
            size = ("up to " if own[1:] else "") + names.amount(move.size, move.unit)
            yield f"{lead} {word} in {len(own):,}, by {size} ({_from_to(move)} in {names.case_name(case)})."
            lead = "It"
    if not of_adder:
        yield "The energy adder moves in none."
    largest = max((move.size for _, move in of_adder), default=0)
    if larger := [(case, move) for case, move in moves if move.size > largest + HALF_A_CENT]:
        yield f"What moves most is {_largest(larger)}."


def _largest(moves: _CaseMoves) -> str:
    case, move = max(moves, key=lambda pair: pair[1].size)
    return f"{_move_text(move)} in {names.case_name(case)}"


def _move_text(move: PriceMove) -> str:
    figure = names.figure_name(move.figure)[0]
    return f"{f'“{figure}”' if move.output else f'the {figure}'}, {_from_to(move)}"


def _from_to(move: PriceMove) -> str:
    before, after, _ = move.texts
    was = names.with_unit(before, "$" if move.unit.startswith("$") else "")
    return f"from {was} to {names.with_unit(after, move.unit)}"


def _beyond_the_samples(review: ReviewParts) -> str:
    search = review.search
    if search.witness:
        return f"But a search found a made-up case that moves {_move_text(search.witness.moves[0])}."
    if not search.can_differ:
        return "None can, since no price depends on what it changes."
    tried = counted(search.tried - search.refused, "random case")
    return f"A search of {tried} found no move either, which does not prove that there is none."


def synthetic_text(review: ReviewParts) -> str:
    files = review.real_case_files
    return f"synthetic, apart from {listed(files)}" if files else "all synthetic"


def input_facts(review: ReviewParts) -> Facts:
    """What the review was made from."""
    facts = []
    for revision in review.revisions:
        origin = (
            "Built into rdpa" if revision.is_built_in else f"From {source_names([revision.document.file])[0]}"
        )
        source = names.sentence(f"{origin}. Source: {revision.source or 'not stated'}")
        facts.append((rules_name(revision.id), source))
    base = review.diff.before
    drafts = [
        revision.document.file
        for revision in base.library.in_order(base.revisions)
        if not revision.is_built_in
    ]
    from_files = f", with {listed(source_names(drafts))}" if drafts else ""
    facts.append(("Base", f"{rules_name(base.label)}{from_files}."))
    given = ", ".join(f"{name} = {text}" for name, text in review.inputs.items())
    cases = f"{len(review.effects):,}, from rdpa and the revision's examples: {synthetic_text(review)}."
    facts.append(("Sample cases", cases + (f" Those from rdpa are given {given}." if given else "")))
    if review.backcast:
        summary = review.backcast.summary
        kind = "A replay of synthetic data" if summary.synthetic else "A replay"
        facts.append(("Backcast", f"{kind}, made from {listed(summary.sources)}."))
    return Facts(facts)
