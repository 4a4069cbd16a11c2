import subprocess
import sys

import pytest

from rdpa.views.kit.output import CommandOutput, Format

PARTS = {"blocks": ["text"], "data": {"a": 1}, "rows": [{"a": 1}], "notes": ["a note"]}


@pytest.mark.parametrize(
    ("chosen", "needed"),
    [(Format.TEXT, ["blocks"]), (Format.JSON, ["data"]), (Format.CSV, ["rows", "notes"])],
)
def test_a_format_works_out_only_the_parts_that_it_prints(chosen, needed):
    called = []

    def part(name):
        return lambda: called.append(name) or PARTS[name]

    CommandOutput(*map(part, PARTS)).print(chosen)
    assert called == needed


def test_json_is_printed_without_loading_rich():
    script = (
        "import sys, rdpa.cli; assert rdpa.cli.main(['list', '--format', 'json']) == 0;"
        "assert 'rich' not in sys.modules"
    )
    subprocess.run([sys.executable, "-c", script], capture_output=True, check=True)
