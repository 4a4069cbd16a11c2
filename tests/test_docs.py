"""Runs each page's commands and Python, in order, in an empty folder.

A `sh` block's lines must exit 0, or as a closing `# exit N` says. `<!-- file: NAME -->` saves the next block.
A `console` block needs what a test lacks, such as downloaded files, so only its flags are checked.
"""

import re
import shlex

import pytest

from support.cli import ROOT, rdpa_command

PAGES = [ROOT / "README.md", *sorted((ROOT / "docs").glob("*.md"))]
BLOCK = re.compile(r"(?:<!-- file: (\S+) -->\n+)?^```(\w*)\n(.*?)^```", re.MULTILINE | re.DOTALL)
COMMAND = re.compile(r"^(?:\$ )?(?:rdpa|python tools/run\.py) (.*)", re.MULTILINE)
each_page = pytest.mark.parametrize("page", PAGES, ids=lambda page: page.name)


def commands(body):
    return COMMAND.findall(body.replace("\\\n", " "))


def run_line(line, folder):
    words = shlex.split(line, comments=True)
    words, saved_to = (words[:-2], words[-1]) if words[-2:-1] == [">"] else (words, None)
    ran, stated = rdpa_command(*words), re.search(r"# exit (\d)", line)
    assert ran.status == (int(stated[1]) if stated else 0), f"rdpa {line}\n{ran.out}{ran.err}"
    if saved_to:
        (folder / saved_to).write_text(ran.out, encoding="utf-8")
    return ran.out + ran.err


def check_flags(line):
    words = shlex.split(line, comments=True)
    ran = rdpa_command(words[0], "--help")
    assert ran.status == 0, line
    assert [word for word in words if word.startswith("--") and word not in ran.out] == []


@each_page
def test_every_command_runs(page, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    for file, language, body in BLOCK.findall(page.read_text(encoding="utf-8")):
        if file:
            (tmp_path / file).parent.mkdir(exist_ok=True)
            (tmp_path / file).write_text(body, encoding="utf-8")
        elif language == "python":
            exec(compile(body, str(page), "exec"), {})
        elif language == "sh":
            for line in commands(body):
                run_line(line, tmp_path)
        elif language == "console":
            for line in commands(body):
                check_flags(line)


@each_page
def test_every_link_leads_to_a_file(page):
    prose = BLOCK.sub("", page.read_text(encoding="utf-8"))
    targets = re.findall(r"\]\((?!https?:)([^)#]+)(?:#[^)]*)?\)", prose)
    assert [target for target in targets if not (page.parent / target).exists()] == []


def test_the_readme_shows_what_its_first_command_prints(tmp_path):
    blocks = BLOCK.findall(PAGES[0].read_text(encoding="utf-8"))
    first = next(line for _, language, body in blocks if language == "sh" for line in commands(body))
    shown = next(body for _, language, body in blocks if language == "text")
    assert re.findall(r"[\w.,+-]+", shown) == re.findall(r"[\w.,+-]+", run_line(first, tmp_path))
