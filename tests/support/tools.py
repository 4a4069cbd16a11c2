import importlib.util
from pathlib import Path

ROOT = Path(__file__).resolve().parents[2]


def import_tool(name):
    spec = importlib.util.spec_from_file_location(name, ROOT / "tools" / f"{name}.py")
    module = importlib.util.module_from_spec(spec)
    spec.loader.exec_module(module)
    return module
