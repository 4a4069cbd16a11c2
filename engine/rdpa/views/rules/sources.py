"""How a document names its inputs and its rules."""

from collections.abc import Iterable, Sequence
from pathlib import Path

from rdpa.case.model import Case
from rdpa.common.sources import source_names
from rdpa.common.wording import listed, rules_name
from rdpa.rules.ruleset import Ruleset
from rdpa.rules.spec import IN_FORCE, Spec

_MOST_NAMES = 12
SYNTHETIC = "Synthetic: these figures are made up, and are not ERCOT's."


def rules_phrase(label: str) -> str:
    """Names a SPEC in a sentence: "+nprr1307" becomes "the rules in force plus NPRR1307"."""
    base, _, on_top = label.partition("+")
    if base not in ("", IN_FORCE):
        return rules_name(label)
    return "the rules in force" + (f" plus {rules_name(on_top)}" if on_top else "")


def source_facts(names: Sequence[str], is_synthetic: bool, specs: Iterable[Spec]) -> list[tuple[str, str]]:
    facts = [("Made from", listed(names, _MOST_NAMES)), ("Data", SYNTHETIC if is_synthetic else "")]
    return [(label, text) for label, text in [*facts, ("Drafts", _draft_files(list(specs)))] if text]


def case_source_facts(case: Case, rulesets: Iterable[Ruleset]) -> list[tuple[str, str]]:
    return source_facts(case.given, case.is_synthetic, (ruleset.chosen_by for ruleset in rulesets))


def _draft_files(specs: Sequence[Spec]) -> str:
    """Each draft's file by its name, with its own folder if two names are alike."""
    paths = list(dict.fromkeys(path for spec in specs for path in spec.draft_files))
    names = source_names(paths)
    if len(set(names)) < len(names):
        names = ["/".join(Path(path).absolute().parts[-2:]) for path in paths]
    name_of = dict(zip(paths, names, strict=True))
    texts = (
        f"{spec.label} is from {', '.join(name_of[path] for path in spec.draft_files)}"
        for spec in specs
        if spec.draft_files
    )
    return "; ".join(dict.fromkeys(texts))
