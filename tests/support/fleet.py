"""Small synthetic cases whose prices follow from arithmetic."""

SUMMER_2026 = "2026-08-12T19:30:00-05:00"
# $20 at 0 MW and a cent more for each MW, so lambda is 20 + GTBD / 100.
FLEET = {"name": "FLEET", "hsl": 10000, "lsl": 0, "output": 5000, "offer": [[0, 20], [10000, 120]]}


def fleet_case(*more_resources, **keys):
    return {"format": 1, "time": SUMMER_2026, "gtbd_mw": 5000, "resources": [FLEET, *more_resources], **keys}


def write_draft(folder, body, id="nprr9999", extends="nprr1311"):
    path = folder / f"{id}.yaml"
    path.write_text(f"format: 1\nid: {id}\ntitle: A test\nstatus: proposed\nextends: {extends}\n{body}")
    return path
