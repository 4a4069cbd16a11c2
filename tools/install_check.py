"""Installs rdpa as a user would, from a wheel and from this clone's git URL, and runs it in another folder.

python tools/install_check.py. The git URL gives the last commit, not uncommitted changes.
"""

import json
import os
import subprocess
import sys
import tempfile
from pathlib import Path

from environment import ROOT


def run(*command: object, folder: Path) -> str:
    done = subprocess.run([*map(str, command)], cwd=folder, capture_output=True, text=True, check=False)
    if done.returncode:
        sys.exit(f"{' '.join(map(str, command))} failed:\n{done.stdout}{done.stderr}")
    return done.stdout


def try_commands(rdpa: Path, folder: Path) -> None:
    def printed(*arguments: str) -> dict:
        return json.loads(run(rdpa, *arguments, "--format", "json", folder=folder))

    folder.mkdir()
    # The examples' comments give the arithmetic.
    assert printed("run", "example:two-units")["adders"] == {"energy": 5}
    assert printed("compare", "example:load-shed", "rtc-b", "nprr1311")["results"][1]["prices"]["rrs"] == 5000
    assert printed("replay", "example:day", "--out", "study")["runs"] == 288
    run(rdpa, "example", "uri", "--out", "uri", folder=folder)
    assert "CC BY 4.0" in (folder / "uri" / "README.md").read_text(encoding="utf-8")
    run(rdpa, "new", "nprr9999", folder=folder)
    run(rdpa, "review", "nprr9999.yaml", "--html", "review.html", "--docx", "review.docx", folder=folder)
    for page in ("study/report.html", "review.html"):
        assert "<svg" in (folder / page).read_text(encoding="utf-8"), page


def main(scratch: Path) -> None:
    scripts = scratch / "venv" / ("Scripts" if os.name == "nt" else "bin")
    pip = (scripts / "python", "-m", "pip", "--quiet")
    run(sys.executable, "-m", "venv", "venv", folder=scratch)
    run(*pip, "wheel", "--no-deps", ROOT, folder=scratch)
    for way, source in {"wheel": next(scratch.glob("*.whl")), "git": f"git+{ROOT.as_uri()}"}.items():
        run(*pip, "install", source, folder=scratch)
        try_commands(scripts / "rdpa", scratch / way)
        run(*pip, "uninstall", "--yes", "rdpa", folder=scratch)
        print(f"Installed from {way}: run, compare, replay and review work.")


if __name__ == "__main__":
    with tempfile.TemporaryDirectory(prefix="rdpa-install-") as name:
        main(Path(name))
