"""Drafts that declare an input, and others, for the tests of ERCOT's files and of replays."""

import yaml

from support.reports import saved

TIME = "2026-08-12T19:00"
BY_RESOURCE = {"of": "resource", "formula": "sum(spare)"}
BY_DEPLOYMENT = {"of": "deployment", "formula": "sum(spare)"}


def rules_file(folder, id="mine", extends="nprr1311", **verbs):
    """Each verb has its sections, and each section its nodes, without `cite` and `says`."""
    body = {
        verb: {
            section: {name: {"cite": "1", "says": "So.", **keys} for name, keys in nodes.items()}
            for section, nodes in sections.items()
        }
        for verb, sections in verbs.items()
    }
    head = {"format": 1, "id": id, "title": "Mine", "status": "draft", "extends": extends}
    return str(saved(folder, f"{id}.yaml", yaml.safe_dump(head | body, sort_keys=False)))


def prc_rules(folder, id="mine", formula="spare", **keys):
    """Rules that add the input `spare`, whose column is PRC, to the pricing run's GTBD."""
    declared = {
        key: value for key, value in ({"unit": "MW", "column": "PRC"} | keys).items() if value is not None
    }
    return rules_file(
        folder, id, add={"inputs": {"spare": declared}, "steps": {"more": {"add_to_gtbd": formula}}}
    )
