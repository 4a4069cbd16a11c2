"""Seeded random drafts. They draw on few names and formulas, so that any two have much in common."""

import json

SERVICES = ("fast", "slow")
_LIMITED = ("service.name == 'fast'", "kind == 'generator'")
_ERS_COUNTED = (
    "sum(ers.mw)",
    "min(sum(ers.mw), 200 MW)",
    "sum(ers.mw) + 10 MW * count(service.name != 'rrs')",
)


def node(**keys):
    return {"cite": "6.5.7.3.1(2)(z)", "says": "So."} | keys


def random_draft(rng, id):
    """The draft's text, as JSON, which is valid YAML."""
    service = node(direction="up", eligible="follows_sced", duration="1 hour")
    services = dict.fromkeys(rng.sample(SERVICES, len(SERVICES)), service)
    limited = rng.choice(_LIMITED)
    steps = {"new_limit": node(limit_awards={"awards": limited, "to": "10 MW"})}
    steps["remark"] = node(
        note={"when": "true", "text": rng.choice(["Losses are left out.", "Losses count."])}
    )
    categories = {}
    if rng.random() < 0.4:
        categories["load_cut"] = node(
            when="eea_level >= 1", says=rng.choice(["In an EEA.", "In emergencies."])
        )
        steps["add_load_cut"] = node(add_to_gtbd="sum(load_cut.mw)")
    patch = {
        "add": {"services": services, "steps": steps} | ({"categories": categories} if categories else {}),
        "replace": {"steps": {"add_ers": node(add_to_gtbd=rng.choice(_ERS_COUNTED))}},
    }
    return json.dumps(
        {"format": 1, "id": id, "title": "Random", "status": "draft", "extends": "nprr1311"} | patch
    )
