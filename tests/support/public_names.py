"""Lists, one to a line, the names by which a program can use the rdpa that Python finds.

To store the list of a release in tests/compatibility/public-names, with RELEASE as the folder of its source:

    PYTHONPATH=RELEASE/engine python -P tests/support/public_names.py RELEASE/docs > FILE
"""

import contextlib
import inspect
import io
import json
import re
import sys
import tempfile
from pathlib import Path

import polars as pl

import rdpa
from rdpa.cli import main

_FLAG = re.compile(r"^  (?:-\w, )?(--[\w-]+)(?: [<[]([\w|]+))?", re.MULTILINE)

SAMPLE = Path(__file__).resolve().parents[1] / "compatibility" / "format-1"
CASE, DRAFT, REPORTS = (str(SAMPLE / name) for name in ("case.yaml", "ruleset.yaml", "reports"))
REPLAY = ("replay", REPORTS, "--rules", "nprr1311", "--rules", DRAFT, "--out", "replay")
COMMAND_LINES = (
    ("run", CASE, "--rules", DRAFT),
    ("explain", CASE, "--rules", DRAFT),
    ("compare", CASE, "nprr1311", DRAFT),
    ("sweep", CASE, DRAFT, "--vary", "ers=0:100:100"),
    ("example",),
    ("list",),
    ("show", DRAFT),
    ("graph", DRAFT),
    ("diff", "nprr1311", DRAFT),
    ("check", "nprr904"),
    ("test", DRAFT),
    REPLAY,
    ("review", DRAFT),
    ("review", DRAFT, "--study", "replay"),
)


def signatures():
    for name in rdpa.__all__:
        yield f"name {name}"
        if not inspect.isfunction(function := getattr(rdpa, name)):
            continue
        parameters = inspect.signature(function).parameters.values()
        required = [parameter.name for parameter in parameters if parameter.default is parameter.empty]
        yield f"function {name} needs only ({', '.join(required)})"
        for position, parameter in enumerate(parameters):
            yield f"function {name} takes {parameter.name}"
            if parameter.kind != parameter.KEYWORD_ONLY:
                yield f"function {name} takes {parameter.name} at position {position}"


def commands_and_flags():
    """Reads them from --help, with the values of a flag such as `--format <text|json>`."""
    for command in re.findall(r"^  (\w+)", _printed("--help").partition("Commands:")[2], re.MULTILINE):
        if command.islower():  # and so not the sentence under the list
            yield f"command {command}"
            for flag, values in _FLAG.findall(_printed(command, "--help").partition("Options:")[2]):
                yield f"flag {command} {flag}"
                yield from (f"flag {command} {flag} {value}" for value in values.split("|") if "|" in values)


def revisions_and_nodes():
    for revision in rdpa.ruleset().library.revisions.values():
        yield f"revision {revision.id}"
        yield from (f"node {change.name}" for change in revision.patch.changes)


def keys_and_columns():
    """Runs each command in each format for programs that it offers. Writes into the current folder."""
    offered = set(commands_and_flags())
    for command, *arguments in COMMAND_LINES:
        if any(f"flag {command} {word}" not in offered for word in arguments if word.startswith("--")):
            continue  # an older release lacks the flag
        if f"flag {command} --format json" in offered:
            data = json.loads(_printed(command, *arguments, "--format", "json"))
            yield from (f"json {command} {path}" for path in _key_paths(data))
        if f"flag {command} --format csv" in offered:
            header = _printed(command, *arguments, "--format", "csv").splitlines()[0]
            yield from (f"column {command} {column}" for column in header.split(","))
    manifest = json.loads(Path("replay/manifest.json").read_text(encoding="utf-8"))
    yield from (f"json manifest {path}" for path in _key_paths(manifest))
    for pattern, read in (("*.parquet", pl.read_parquet), ("*.csv", pl.read_csv)):
        for table in Path("replay").glob(pattern):
            yield from (f"column {table.name} {column}" for column in read(table).columns)


def attributes(manual=None):
    """Lists every attribute, or only those that the manual's table of classes makes public."""
    for value in _one_of_each_class():
        name = type(value).__name__
        fields = getattr(value, "__dataclass_fields__", ())
        public = {attribute for attribute in (*dir(value), *fields) if not attribute.startswith("_")}
        if manual:
            row = " ".join(re.findall(rf"^\| `{name}` \|.*", manual, re.MULTILINE))
            public &= {*re.findall(r"`(\w+)", row), *(value.to_dict() if name == "Result" else ())}
        yield from (f"attribute {name}.{attribute}" for attribute in public)


def _one_of_each_class():
    case = "example:two-units"
    yield from (rdpa.RdpaError("A cause.", "A hint."), rdpa.load_case(case), rdpa.ruleset(), rdpa.run(case))
    yield rdpa.compare(case, ["rtc-b", "nprr1311"])
    yield rdpa.replay(REPORTS, out="by-function")
    if "explain" in rdpa.__all__:
        yield from (rdpa.explain(case), rdpa.sweep(case, "ers=0:100:100"))
        yield rdpa.Download.__new__(rdpa.Download)  # a real one needs ERCOT's server


def _printed(*arguments):
    with contextlib.redirect_stdout(io.StringIO()) as out, contextlib.redirect_stderr(io.StringIO()) as err:
        assert main(list(arguments)) == 0, err.getvalue()
    return out.getvalue()


def _key_paths(data, path=""):
    """Leaves out the versions of libraries, and writes the sample's draft without its folder."""
    if isinstance(data, list):
        for item in data:
            yield from _key_paths(item, path + "[]")
    elif isinstance(data, dict) and path != ".versions":
        for key, value in data.items():
            inner = f"{path}.{key.replace(DRAFT, 'DRAFT')}"
            yield inner
            yield from _key_paths(value, inner)


if __name__ == "__main__":
    pages = "\n".join(page.read_text(encoding="utf-8") for page in Path(sys.argv[1]).glob("*.md"))
    with tempfile.TemporaryDirectory() as folder, contextlib.chdir(folder):
        parts = (
            signatures(),
            commands_and_flags(),
            revisions_and_nodes(),
            keys_and_columns(),
            attributes(pages),
        )
        print(*sorted(set().union(*parts)), sep="\n")
