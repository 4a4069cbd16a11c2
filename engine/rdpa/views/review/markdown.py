"""A review as Markdown, for a pull request."""

from collections.abc import Iterator

from rdpa.review.clauses import clauses, prose, role
from rdpa.review.diff.changes import RulesDiff
from rdpa.review.diff.dag import changes_dag
from rdpa.review.full_review import Review
from rdpa.views.kit.blocks import Bullets, Facts, notes_section
from rdpa.views.kit.markdown import escaped, fenced, to_markdown
from rdpa.views.review.contents import evidence_sections, headline_facts, review_title, status_section
from rdpa.views.review.diff import edge_lines
from rdpa.views.review.redline import marked_lines, redline_changes
from rdpa.views.rules.graph import to_mermaid
from rdpa.views.rules.text import rule_notes


def review_markdown(review: Review) -> str:
    witness = review.search.witness
    parts = [
        f"# {escaped(review_title(review))}",
        to_markdown(Facts(headline_facts(review)), status_section(review)),
        "## The steps that it reaches",
        fenced("mermaid", to_mermaid(changes_dag(review.diff))),
        *_redline(review.diff),
        to_markdown(*evidence_sections(review)),
        fenced("yaml", witness.text) if witness else "",
        to_markdown(notes_section(rule_notes(review.diff.after))),
    ]
    return "\n\n".join(filter(None, parts)) + "\n"


def _redline(diff: RulesDiff) -> Iterator[str]:
    yield f"## Redline against {escaped(diff.before.spec)}"
    for change in redline_changes(diff):
        node = change.node
        tags = [role(node), change.verb, *([node.mark] if node.mark == "unconfirmed" else [])]
        yield "### " + escaped(f"{node.cite} {node.name} ({', '.join(tags)})")
        lines = [f"{sign} {text}" for sign, text in marked_lines(change, prose)]
        lines += [f"{sign}     {text}" for sign, text in marked_lines(change, clauses)]
        yield fenced("diff", "\n".join(lines))
    if not redline_changes(diff):
        yield "Nothing changes."
    if edges := edge_lines(diff):
        yield from ("### Edges", to_markdown(Bullets(edges)))
