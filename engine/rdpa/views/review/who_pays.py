"""The part of a review's summary that says who gains and who pays: in the backcast, or else in an example."""

from collections.abc import Iterator

from rdpa.authoring.examples.moment import Moment
from rdpa.authoring.review import names
from rdpa.authoring.review.parts import ReviewParts
from rdpa.common.times import from_seconds
from rdpa.common.wording import dollars, joined, to_the_minute
from rdpa.rules.intervals.amounts import NET, amount_steps, settling_nodes, word_of
from rdpa.rules.operations.positions import QSE
from rdpa.views.kit.blocks import Section
from rdpa.views.study.parties import party_in_a_sentence
from rdpa.views.study.who_pays_sentences import change_sentences

_MOST_NAMED = 4


def changes_settlement(review: ReviewParts) -> bool:
    """Whether the revision changes the amounts themselves, and not only the prices that they read."""
    diff = review.diff
    settling = settling_nodes(diff.before.compiled) | settling_nodes(diff.after.compiled)
    return any(change.node.name in settling for change in diff.changes)


def who_gains_section(review: ReviewParts) -> Section:
    summary, sentences = review.backcast and review.backcast.summary, []
    if summary and (replayed := change_sentences(summary)):
        source = "a backcast of synthetic runs" if summary.synthetic else "the backcast"
        sentences.append(f"{replayed} These figures are from {source}, and are the adder's part alone.")
    elif changes_settlement(review):
        sentences += ["It changes what QSEs are paid and charged for the adder.", *_in_an_example(review)]
        sentences.append(
            "The backcast has no amounts by QSE. They take a portfolio table, or --basis model."
            if summary
            else "Who would have gained and lost on real days takes a replay, given with --study."
        )
    return Section("Who gains and who pays", [" ".join(sentences)] if sentences else [])


def _in_an_example(review: ReviewParts) -> Iterator[str]:
    """Quotes the interval in which the most QSEs gain or lose, of those that the example itself names."""
    found = []
    for worked in review.worked_examples:
        paths = [f"{value.path}." for value in worked.tested.checked_values]
        for time, before in worked.moments_before.items():
            old, new = _nets(before), _nets(worked.tested.moments[time])
            named = [qse for qse in new if any(f".{qse}." in path for path in paths)]
            changes = {qse: round(new[qse] - old[qse], 2) for qse in named or new if qse in old}
            if moved := sorted((qse for qse in changes if changes[qse]), key=lambda qse: -abs(changes[qse])):
                found.append(([(qse, changes[qse]) for qse in moved], worked, time))
    if found:
        moves, worked, time = max(found, key=lambda own: len(own[0]))
        texts = [
            f"{party_in_a_sentence(qse)} {'gains' if change < 0 else 'loses'} {dollars(abs(change))}"
            for qse, change in moves[:_MOST_NAMED]
        ]
        where = names.case_name(f"{worked.revision}, example {worked.example.index + 1}")
        when = to_the_minute(from_seconds(time))
        yield f"In {where}, which is made up, {joined(texts)} in the 15-minute interval of {when}."


def _nets(moment: Moment) -> dict[str, float]:
    """Gives the nets by QSE, but for any that lacks a part."""
    steps = amount_steps(moment.evaluation.compiled.steps, QSE)
    net = next((step.node.name for step in steps if word_of(step) == NET), "")
    settled = (moment.settled or {}).get(net)
    rows = settled.value if settled and isinstance(settled.value, dict) else {}
    return {qse: own.value for qse, own in rows.items() if own.status != "missing" and own.value == own.value}
