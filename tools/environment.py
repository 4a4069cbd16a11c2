"""Makes the virtual environment that run.py and test.py use. Needs nothing but Python."""

import hashlib
import os
import subprocess
import sys
from pathlib import Path

ROOT = Path(__file__).resolve().parent.parent
OLDEST_PYTHON = (3, 11)


def python_with(*extras: str) -> Path:
    """The environment's Python, with rdpa and those extras installed. RDPA_VENV moves it from .venv."""
    if sys.version_info < OLDEST_PYTHON:
        sys.exit(f"rdpa needs Python 3.11 or later, and this is {sys.version.split()[0]}.")
    folder = Path(os.environ.get("RDPA_VENV") or ROOT / ".venv").resolve()
    python = folder / ("Scripts/python.exe" if os.name == "nt" else "bin/python")
    record = folder / "rdpa-installed.txt"
    project = hashlib.sha256(bytes(ROOT) + (ROOT / "pyproject.toml").read_bytes()).hexdigest()
    installed = record.read_text().split() if record.exists() and python.exists() else []
    if installed[:1] == [project] and set(extras) <= set(installed):
        return python
    print(f"Setting up {folder}. This takes a minute or two, once.", file=sys.stderr, flush=True)
    if not installed:
        _step([sys.executable, "-m", "venv", folder], "On Debian or Ubuntu, install python3-venv.")
    wanted = sorted({*extras, *installed[1:]})
    target = f".[{','.join(wanted)}]" if wanted else "."
    pip = [python, "-m", "pip", "install", "--quiet", "--disable-pip-version-check"]
    _step([*pip, "--editable", target], "Check that pip can reach its package index.")
    # pip compiles what it copies, but not a project installed in place.
    subprocess.run([python, "-m", "compileall", "-qq", ROOT / "engine"], check=False)
    record.write_text(" ".join([project, *wanted]))
    return python


def _step(command: list[str | Path], hint: str) -> None:
    # Standard output is kept for the command's own result.
    done = subprocess.run(command, cwd=ROOT, stdout=subprocess.PIPE, stderr=subprocess.STDOUT, check=False)
    if done.returncode:
        sys.exit(f"{done.stdout.decode(errors='replace')}\nSet-up failed. {hint} Then run this again.")


def hand_over(command: list[str | Path]) -> None:
    """Ends with the command's exit status, and leaves Ctrl-C to it."""
    if os.name != "nt":
        os.execv(command[0], command)
    with subprocess.Popen(command) as process:
        while process.returncode is None:
            try:
                process.wait()
            except KeyboardInterrupt:
                continue
    sys.exit(process.returncode)
