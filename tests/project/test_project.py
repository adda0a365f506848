"""Rules that hold across the project: import directions, links, credits."""

import ast
import re
import subprocess
import sys
from pathlib import Path

import nbformat
import pytest

from epicourse.data.downloads import downloads

ROOT = Path(__file__).parents[2]
LIBRARY = ROOT / "lib" / "epicourse"
TAUGHT = ("counts", "models", "estimate", "outlook")
MAY_IMPORT = {
    "counts": ("counts",),
    "models": TAUGHT[:2],
    "estimate": TAUGHT[:3],
    "outlook": TAUGHT,
    "reading": ("reading", "counts"),
    "data": ("data", "reading", "counts", "models", "files"),
    "analysis": ("analysis", *TAUGHT),
    "hometown": ("hometown", "analysis", "wording", "data", "reading", *TAUGHT),
    "classroom": ("classroom", "wording", "hometown", "data", *TAUGHT),
    "authoring": ("authoring", "classroom", "files", "publishing"),
    "commands": ("commands", "authoring", "report", "data", "reading", "counts", "models", "files"),
    "report": ("report", "analysis", "wording", "data", "files", "publishing", *TAUGHT),
}


@pytest.mark.parametrize("layer", sorted(p.parent.name for p in LIBRARY.glob("*/__init__.py")))
def test_imports_run_one_way_and_the_methods_never_read_plot_or_print(layer):
    for path in (LIBRARY / layer).rglob("*.py"):
        nodes = list(ast.walk(ast.parse(path.read_text(encoding="utf-8"))))
        modules = [node.module for node in nodes if isinstance(node, ast.ImportFrom)]
        modules += [
            name.name for node in nodes if isinstance(node, ast.Import) for name in node.names
        ]
        allowed = tuple(f"epicourse.{name}" for name in (*MAY_IMPORT[layer], "language"))
        assert [
            m for m in modules if m.startswith("epicourse.") and not m.startswith(allowed)
        ] == []
        if layer in (*TAUGHT, "analysis"):
            assert not {m.split(".")[0] for m in modules} & {
                "matplotlib",
                "IPython",
                "pathlib",
                "os",
            }
            calls = [ast.unparse(node.func) for node in nodes if isinstance(node, ast.Call)]
            assert [c for c in calls if c in ("print", "open") or ".read_" in c] == []


def test_importing_the_models_loads_no_other_room():
    program = "import sys, epicourse.models; print(*sys.modules)"
    loaded = subprocess.check_output([sys.executable, "-c", program], text=True).split()
    rooms = {name.split(".")[1] for name in loaded if name.startswith("epicourse.")}
    assert rooms - {"language"} == {"counts", "models", "moved"}


def test_every_relative_link_leads_somewhere():
    pages = [*ROOT.glob("*.md"), *ROOT.glob("d*/**/*.md"), *ROOT.glob("notebooks/**/[0-9]*.ipynb")]
    broken = []
    for page in pages:
        text = page.read_text(encoding="utf-8")
        if page.suffix == ".ipynb":
            text = "\n".join(cell.source for cell in nbformat.reads(text, as_version=4).cells)
        for target in re.findall(r"\]\(([\w./-]+\.\w+)(?:#[\w-]+)?\)", text):
            if not (page.parent / target).exists():
                broken.append(f"{page.name}: {target}")
    assert broken == []


def test_every_data_file_is_credited():
    credits = (ROOT / "data" / "README.md").read_text(encoding="utf-8")
    names = [*downloads(), *(path.name for path in (ROOT / "data" / "published").iterdir())]
    assert [name for name in names if name not in credits] == []


def test_the_manuals_commands_use_nothing_that_powershell_lacks():
    only_in_bash = re.compile(r"^\s*(\w+=|export |source )|&&|\|\||\$\(|<<|\*|\\$")
    lines = [
        line
        for page in [*ROOT.glob("README*.md"), *ROOT.glob("docs/**/*.md")]
        for block in re.findall(r"```sh\n(.*?)```", page.read_text(encoding="utf-8"), re.DOTALL)
        for line in block.splitlines()
    ]
    assert lines and [line for line in lines if only_in_bash.search(line)] == []
