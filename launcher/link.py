"""Make `import epicourse` find the clone's lib/ folder, without a .pth file.

An editable install writes the clone's path into a .pth file. Before 3.12.4, Python reads that in
the locale's code page and can die on an accent; later Pythons skip it if iCloud marks it hidden.
So we install a small wheel instead, whose modules hand over to the real ones.
"""

import json
import os
import tomllib
import zipfile
from pathlib import Path

from launcher.environment import Environment

RECIPE = "recipe.json"
REDIRECT = '''"""Written by start.py: stands for the module of this name in the course's lib/ folder."""

import importlib.machinery
import importlib.util
import os
import runpy
import sys

name = __spec__.name
spec = importlib.machinery.PathFinder.find_spec(name, [os.fsdecode({folder!r})])
if spec is None:
    raise ImportError(
        "The course's folder has moved. Run start.py again. "
        "(A pasta do curso mudou de lugar. Execute start.py de novo.)"
    )
sys.modules[name] = importlib.util.module_from_spec(spec)
spec.loader.exec_module(sys.modules[name])
if __name__ == "__main__":
    runpy.run_module(name, run_name="__main__")
'''  # stays English


def jupyter_settings(root: Path) -> list[Path]:
    return sorted((root / "jupyter").rglob("*.json"))


def installed_recipe(environment: Environment) -> dict[str, str]:
    """What the last finished set-up installed. The link carries this, since it goes in last."""
    for path in environment.installed_files(f"epicourse-*.dist-info/{RECIPE}"):
        return dict(json.loads(path.read_text(encoding="utf-8")))
    return {}


def remove_editable_install(environment: Environment) -> None:
    """By hand, since Python may be unable to start while that file is there."""
    for path in environment.installed_files("*epicourse.pth"):
        path.unlink(missing_ok=True)


def build_wheel(root: Path, recipe: dict[str, str], folder: Path) -> Path:
    project = tomllib.loads((root / "pyproject.toml").read_text(encoding="utf-8"))["project"]
    name = f"epicourse-{project['version']}"
    redirect = REDIRECT.format(folder=os.fsencode(root / "lib"))  # bytes outlive a change of locale
    scripts = [f"{script} = {target}" for script, target in project["scripts"].items()]
    about = {
        "METADATA": f"Metadata-Version: 2.1\nName: epicourse\nVersion: {project['version']}\n",
        "WHEEL": "Wheel-Version: 1.0\nRoot-Is-Purelib: true\nTag: py3-none-any\n",
        "entry_points.txt": "\n".join(["[console_scripts]", *scripts]),
        RECIPE: json.dumps(recipe),
    }
    files = {"epicourse.py": redirect, "epicourse_jupyter.py": redirect}
    files |= {f"{name}.dist-info/{file}": text for file, text in about.items()}
    for path in jupyter_settings(root):
        inside = path.relative_to(root / "jupyter").as_posix()
        files[f"{name}.data/data/{inside}"] = path.read_text(encoding="utf-8")
    record = f"{name}.dist-info/RECORD"
    files[record] = "".join(f"{file},,\n" for file in [*files, record])

    wheel = folder / f"{name}-py3-none-any.whl"
    with zipfile.ZipFile(wheel, "w") as archive:
        for file, text in files.items():
            archive.writestr(file, text)
    return wheel
