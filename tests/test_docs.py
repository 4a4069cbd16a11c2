"""Follows each page in an empty folder, and compares the output that it shows with the real output.

| Block                          | Is                                                                     |
|--------------------------------|------------------------------------------------------------------------|
| `sh`                           | Run. Each `rdpa` line must exit 0, or as its closing `# exit N` says   |
| `python`                       | Run                                                                    |
| `console`                      | Not run, since it needs downloads or a cluster. Its flags are checked  |
| `tree`                         | A drawing of folders, and left alone                                   |
| After `<!-- file: NAME -->`    | Saved as that file                                                     |
| After `<!-- append: NAME -->`  | Added to the end of that file                                          |
| After `<!-- written: NAME -->` | Compared with that file, which the block before it must have written   |
| After `<!-- excerpt: PATH -->` | Must be part of that file of the repository                            |
| Any other                      | Compared with the output of the last command in the block before it    |

In a compared block, a line of `...` stands for lines left out. Only wrapping, spacing and the temporary
folder's path may differ.
"""

import contextlib
import io
import os
import re
import shlex
from pathlib import Path

import pytest

from support.cli import ROOT, rdpa_command
from support.sampling import slow

README = ROOT / "README.md"
PAGES = [README, *sorted((ROOT / "docs").glob("*.md"))]
SLOW_PAGES = (
    "guide-drafting.md",
    "guide-new-quantities.md",
    "guide-settlement.md",
    "guide-time.md",
    "guide-trading.md",
    "one-run.md",
    "python.md",
    "settlement.md",
)
BLOCK = re.compile(
    r"(?:<!-- (file|append|written|excerpt): (\S+) -->\n+)?^```(\w*)\n(.*?)^```", re.MULTILINE | re.DOTALL
)
COMMAND = re.compile(r"^(?:rdpa|python tools/run\.py) (.*)", re.MULTILINE)
OTHER_PROGRAMS = ("python tools/", "pip ", "dask ")
each_page = pytest.mark.parametrize("page", PAGES, ids=lambda page: page.name)


@pytest.fixture
def empty_folder(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)


def run_line(line):
    """Returns what the command printed: its results, or else its error."""
    words = shlex.split(line, comments=True)
    words, saved_to = (words[:-2], words[-1]) if words[-2:-1] == [">"] else (words, None)
    ran, stated = rdpa_command(*words), re.search(r"# exit (\d)", line)
    assert ran.status == (int(stated[1]) if stated else 0), f"rdpa {line}\n{ran.out}{ran.err}"
    if saved_to:
        Path(saved_to).write_text(ran.out, encoding="utf-8")
        return ran.err
    return ran.out or ran.err


def check_flags(line):
    words = shlex.split(line, comments=True)
    ran = rdpa_command(words[0], "--help")
    assert ran.status == 0, line
    assert [word for word in words if word.startswith("--") and word not in ran.out] == []


def commands(body):
    """Returns the arguments of each `rdpa` line. Output pasted among the commands would go unchecked."""
    body = body.replace("\\\n", " ")
    for line in filter(None, body.splitlines()):
        assert COMMAND.match(line) or line.startswith(OTHER_PROGRAMS), f"Not a command: {line}"
    return COMMAND.findall(body)


def run_python(body):
    with contextlib.redirect_stdout(io.StringIO()) as printed:
        exec(compile(body, "the page", "exec"), {})
    return printed.getvalue()


def without_spacing(text):
    """A table's rule is as long as its columns are wide, so its length counts as spacing."""
    lines = (" ".join(line.split()) for line in re.sub("─+", "─", text).splitlines())
    return "".join(f"{line}\n" for line in lines if line)


def check_output(shown, real):
    real = real.replace(f"{Path.cwd()}{os.sep}", "")
    parts = re.split(r"^\.\.\.\n", without_spacing(shown), flags=re.MULTILINE)
    assert any(parts), "The block shows nothing"
    patterns = (r"\s".join(map(re.escape, part.split())) + r"\n" if part else "" for part in parts)
    is_match = re.fullmatch(r"(?:.*\n)*?".join(patterns), without_spacing(real))
    assert is_match, f"The page shows:\n{shown}\nThe real output is:\n{real}"


def follow(text):
    """Does what a page says in the current folder. Returns the blocks of output that it compared."""
    assert not re.search(r"^ *(```|~~~)|\n\n {4}", BLOCK.sub("", text), re.MULTILINE), "Not a plain ``` block"
    printed, compared = None, []
    for marker, file, language, body in BLOCK.findall(text):
        before, printed = printed, None
        if marker in ("file", "append"):
            Path(file).parent.mkdir(exist_ok=True)
            with open(file, "a" if marker == "append" else "w", encoding="utf-8") as stream:
                stream.write(body)
        elif marker == "excerpt":
            assert body in (ROOT / file).read_text(encoding="utf-8"), f"{file} does not have:\n{body}"
        elif language == "python":
            printed = run_python(body)
        elif language == "sh":
            for line in commands(body):
                printed = run_line(line)
        elif language == "console":
            for line in commands(body):
                check_flags(line)
        elif language != "tree":
            assert before is not None, f"No command is run just before this output:\n{body}"
            check_output(body, Path(file).read_text(encoding="utf-8") if file else before)
            compared.append(body)
    return compared


def prose(page):
    return BLOCK.sub("", page.read_text(encoding="utf-8"))


def links(page):
    """Returns the file and the anchor of each link that stays in the repository."""
    found = re.findall(r"\]\((?!https?:)([^)#]*)#?([^)]*)\)", prose(page))
    return [((page.parent / file).resolve() if file else page, anchor) for file, anchor in found]


def anchors(page):
    """Returns the anchors that GitHub gives the page's headings."""
    headings = re.findall(r"^#+ (.*)", prose(page), re.MULTILINE)
    return [re.sub(r"[^\w -]", "", heading.lower()).replace(" ", "-") for heading in headings]


@pytest.mark.parametrize(
    "page", [slow(page) if page.name in SLOW_PAGES else page for page in PAGES], ids=lambda page: page.name
)
def test_every_command_runs(page, empty_folder):
    follow(page.read_text(encoding="utf-8"))


@each_page
def test_every_link_leads_to_a_file(page):
    assert [file for file, _ in links(page) if not file.exists()] == []


@each_page
def test_every_anchor_leads_to_one_heading(page):
    assert [(file, name) for file, name in links(page) if name and anchors(file).count(name) != 1] == []


def test_the_readme_links_to_every_page():
    assert set(PAGES) - {file for file, _ in links(README)} == {README}


def test_every_page_that_the_engine_names_exists():
    texts = (path.read_text(encoding="utf-8") for path in (ROOT / "engine").rglob("*.py"))
    named = {ROOT / name for text in texts for name in re.findall(r"docs/[\w-]+\.md", text)}
    assert named and named <= set(PAGES)


def test_the_readme_shows_what_its_first_command_prints(empty_folder):
    shown = follow(README.read_text(encoding="utf-8"))[0]
    assert "NPRR1081, the total rises by" in shown


REAL = "Adder   Price\n─────────────\n5.00    70.00\n\nNotes\n- A long\n  note.\n"


@pytest.mark.parametrize(
    "shown",
    [
        REAL,
        "Adder Price\n───\n5.00 70.00\nNotes\n- A long note.\n",
        "...\n5.00 70.00\n...\n",
        "Adder\nPrice\n...\nNotes\n...\n",
    ],
    ids=["the same", "other spacing", "the middle", "two parts"],
)
def test_shown_output_may_differ_in_layout_and_leave_out_lines(shown):
    check_output(shown, REAL)


def test_shown_output_leaves_out_the_temporary_folder(empty_folder):
    check_output("Wrote case.yaml\n", f"Wrote {Path.cwd() / 'case.yaml'}\n")


@pytest.mark.parametrize(
    "shown",
    [
        REAL.replace("5.00", "5.01"),
        REAL.replace("5.00", "-5.00"),
        REAL.replace("Notes\n", ""),
        "Adder Price\n",
        "Notes\n...\n",
        "...\n5.00\n...\n",
        "...\n70.00\n...\n",
        "...\nNotes\n...\n5.00 70.00\n...\n",
        "...\n",
    ],
    ids=["a cent", "a sign", "a line", "the end", "the start", "a column", "a label", "the order", "nothing"],
)
def test_shown_output_may_differ_in_nothing_else(shown):
    with pytest.raises(AssertionError, match="shows"):
        check_output(shown, REAL)


@pytest.mark.parametrize(
    ("page", "says"),
    [
        ("```sh\nrdpa --version\n```\n```text\nrdpa 0\n```\n", "The real output"),
        ("```python\nprint(1)\n```\n```text\n2\n```\n", "The real output"),
        ("```sh\nrdpa example > a\n```\n<!-- written: a -->\n```csv\n2\n```\n", "The real output"),
        ("<!-- excerpt: rulesets/nprr1311.yaml -->\n```yaml\nid: other\n```\n", "does not have"),
        ("```text\n1\n```\n", "No command"),
        ("```json\n1\n```\n", "No command"),
        ("```console\nrdpa list\n```\n```text\n1\n```\n", "No command"),
        ("```python\nprint(1)\n```\n```text\n1\n```\n```text\n1\n```\n", "No command"),
        ("```console\nrdpa list\nnprr626\n```\n", "Not a command"),
        ("It prints:\n\n    1\n", "Not a plain"),
        ("- It prints:\n  ```text\n  1\n  ```\n", "Not a plain"),
    ],
)
def test_a_page_with_wrong_or_unchecked_output_fails(page, says, empty_folder):
    with pytest.raises(AssertionError, match=says):
        follow(page)
