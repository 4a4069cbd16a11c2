"""Drafts with declared inputs and outputs, and a case on which their values follow from arithmetic."""

import json

import rdpa

FLEET = {"name": "FLEET", "hsl": 10000, "lsl": 0, "output": 5000, "offer": [[0, 20], [10000, 120]]}
PEAKER = {"name": "PEAKER", "hsl": 200, "lsl": 0, "output": 0, "offer": [[0, 150]]}


def case(fleet=None, peaker=None, **keys):
    """Lambda is $70, and each further MW costs a cent."""
    resources = [FLEET | (fleet or {}), PEAKER | (peaker or {})]
    return {"format": 1, "time": "2026-08-12T19:30", "gtbd_mw": 5000, "resources": resources} | keys


def write_rules(folder, replace=None, name="mine", extends="nprr1311", **added):
    """Each section maps a name to its keys, or to its `value`. Returns the file's path."""

    def cited(sections):
        prose = {"cite": "6.9", "says": "So."}
        return {
            section: {
                name: prose | (keys if isinstance(keys, dict) else {"value": keys})
                for name, keys in named.items()
            }
            for section, named in sections.items()
        }

    head = {"format": 1, "id": name, "title": "Mine", "status": "draft", "extends": extends}
    path = folder / f"{name}.yaml"
    path.write_text(json.dumps(head | {"add": cited(added), "replace": cited(replace or {})}, indent=1))
    return str(path)


def write_case(folder, data):
    (folder / "case.yaml").write_text(json.dumps(data, indent=1))
    return str(folder / "case.yaml")


def priced(folder, data, **sections):
    return rdpa.run(data, write_rules(folder, **sections))
