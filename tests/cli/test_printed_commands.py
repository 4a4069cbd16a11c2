"""A command that rdpa prints can be pasted into cmd.exe, PowerShell or a POSIX shell."""

import ast
import json
import os
import re
import shutil
import subprocess
import sys
from pathlib import Path
from types import SimpleNamespace

import pytest

from rdpa.common import text
from rdpa.common.text import command_line
from support.cli import ROOT, rdpa_command
from support.study import replayed, write_runs

PORTABLE = {
    "+nprr1307": "+nprr1307",
    "--at": "--at",
    "2026-08-12T12:00:00-05:00": "2026-08-12T12:00:00-05:00",
    "voll=71": "voll=71",
    "PEÑA/a_b.csv": "PEÑA/a_b.csv",
    "my drafts/a.yaml": '"my drafts/a.yaml"',
    "O'Neil.yaml": '"O\'Neil.yaml"',
    r"C:\data\a.csv": r'"C:\data\a.csv"',
    "pulp[cbc]": '"pulp[cbc]"',
    **{
        word: f'"{word}"'
        for word in ("R&D", "a(1)", "a,b", "a;b", "a^b", "a|b>c", "@a", "#1", "{a}", "5%", "-a.b")
    },
}
POSIX_ONLY = ["$HOME", "`id`", 'a"b', "a!b", "a\\", "a\\\\b", "it's $5", "a\\\nb", "~", "*", ""]
SHELLS = {"sh": ["-c"], "bash": ["-c"], "zsh": ["-c"], "pwsh": ["-NoProfile", "-Command"]}


def on(platform, monkeypatch):
    monkeypatch.setattr(text, "sys", SimpleNamespace(platform=platform))


def received(words, shell=None):
    """What a program is given when the shell runs it with those words. With none, the system's own."""
    line = command_line(sys.executable, "-c", "import json, sys; print(json.dumps(sys.argv[1:]))", *words)
    command = [shell, *SHELLS[shell], f"& {line}" if shell == "pwsh" else line] if shell else line
    return json.loads(subprocess.run(command, shell=not shell, capture_output=True, check=True).stdout)


@pytest.mark.parametrize("platform", ["win32", "linux"])
def test_usual_words_are_written_alike_on_every_system(monkeypatch, platform):
    on(platform, monkeypatch)
    assert {word: command_line(word) for word in PORTABLE} == PORTABLE


@pytest.mark.parametrize("shell", [None, *filter(shutil.which, SHELLS)])
def test_each_installed_shell_gives_back_the_words(shell):
    words = [*PORTABLE, *(POSIX_ONLY if os.name == "posix" and shell != "pwsh" else ())]
    assert received(words, shell) == words


def test_on_windows_the_rest_follow_the_rules_of_its_c_runtime(monkeypatch):
    on("win32", monkeypatch)
    words = ["my data\\", r"\\server\c$\a.csv", 'a"b', 'a\\"b', "a!", ""]
    assert command_line(*words) == r'"my data\\" "\\server\c$\a.csv" "a""b" "a\\""b" "a!" ""'


def test_a_path_is_not_taken_for_an_option():
    assert command_line("rdpa", "check", Path("-a.yaml"), "--all") == "rdpa check ./-a.yaml --all"


def test_new_prints_and_writes_commands_with_double_quotes(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    rdpa_command("new", "first", "--out", "R&D.yaml")
    ran = rdpa_command("new", "second", "--out", "my draft.yaml", "--extends", "R&D.yaml")
    assert ran.out.splitlines()[1:] == ['  rdpa check "my draft.yaml"', '  rdpa test "my draft.yaml"']
    assert 'rdpa diff "R&D.yaml" "my draft.yaml"\n' in Path("my draft.yaml").read_text(encoding="utf-8")
    assert '`rdpa show "my draft.yaml"`' in rdpa_command("show", "my draft.yaml", "nothing").err


def test_so_do_generate_and_replay(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    ran = rdpa_command("generate", "R&D", "--resources", "20", "--runs", "2")
    assert 'rdpa replay "R&D" --out study' in ran.out
    write_runs(Path("a(1)"), {"2026-08-12T12:00": 3})
    (miss,) = replayed(["a(1)"], "out", parameters={"voll": 71}).to_dict()["worst"]
    assert miss["command"] == 'rdpa explain "a(1)" --at 2026-08-12T12:00:00-05:00 --set voll=71'


@pytest.mark.slow
def test_no_other_code_quotes_for_a_shell():
    single_quoted = re.compile(r"(`rdpa|`dask|pip install) [^`]*'")
    for path in (ROOT / "engine").rglob("*.py"):
        source = path.read_text(encoding="utf-8")
        assert path.name == "text.py" or not re.search("shlex|list2cmdline", source), path
        constants = (node.value for node in ast.walk(ast.parse(source)) if isinstance(node, ast.Constant))
        assert [each for each in constants if single_quoted.search(str(each))] == [], path
