"""The package's layers: each imports only those before it, and no two modules import each other."""

import ast
import subprocess
import sys
from graphlib import CycleError, TopologicalSorter
from pathlib import Path

import pytest

import fcp_orpar

PACKAGE = Path(fcp_orpar.__file__).parent
LAYERS = [
    *("terms", "parser", "machine", "compiler", "native", "engine", "builtins", "library", "loader"),
    *("granularity", "tracer", "cuts", "queue", "backends", "proof", "report", "search"),
    *("api", "__init__", "cli", "__main__"),
]


def imported_by(file):
    for node in ast.walk(ast.parse(file.read_text(encoding="utf-8"))):
        if isinstance(node, ast.Import):
            yield from (alias.name.split(".") for alias in node.names)
        elif isinstance(node, ast.ImportFrom):
            start = file.relative_to(PACKAGE.parent).parts[: -node.level] if node.level else ()
            module = node.module.split(".") if node.module else []
            yield from ([*start, *module, alias.name] for alias in node.names)


def layer_of(file):
    return file.relative_to(PACKAGE).parts[0].removesuffix(".py")


@pytest.fixture(scope="module")
def imports():
    return [(file, name) for file in PACKAGE.rglob("*.py") for name in imported_by(file)]


def test_every_module_is_in_a_layer():
    assert {"parser", "tracer", "queue", "cuts"} <= set(map(layer_of, PACKAGE.rglob("*.py"))) <= set(LAYERS)


def test_imports_point_only_to_earlier_layers(imports):
    def rank(name):
        return LAYERS.index(name[1] if name[1:] and name[1] in LAYERS else "__init__")

    wrong = [
        f"{file.relative_to(PACKAGE)} imports {'.'.join(name)}"
        for file, name in imports
        if name[0] == "fcp_orpar" and rank(name) > LAYERS.index(layer_of(file))
    ]
    assert wrong == []


@pytest.mark.parametrize(
    ("library", "layer"), [("llvmlite", "native"), ("ray", "backends"), ("lark", "parser")]
)
def test_one_layer_imports_each_large_library(imports, library, layer):
    assert {layer_of(file) for file, name in imports if name[0] == library} == {layer}


def circle_in(imports, package=PACKAGE):
    """A module also runs the `__init__` of each package that it imports from, unless it lies in that one."""
    files = {file.relative_to(package.parent).with_suffix("").parts: file for file in package.rglob("*.py")}
    modules = {name[:-1] if name[-1] == "__init__" else name: file for name, file in files.items()}
    graph = {}
    for file, name in imports:
        found = [modules[start] for n in range(len(name)) if (start := tuple(name[: n + 1])) in modules]
        passed = [each for each in found[:-1] if each.parent not in file.parents]
        graph.setdefault(file, set()).update({*passed, *found[-1:]} - {file})
    try:
        TopologicalSorter(graph).prepare()
    except CycleError as error:
        return {str(file.relative_to(package)) for file in error.args[1]}
    return None


def test_no_two_modules_import_each_other(imports):
    assert circle_in(imports) is None


@pytest.mark.parametrize("guard", ["def later():", "if TYPE_CHECKING:"])
def test_a_hidden_import_counts_towards_a_circle(guard, tmp_path):
    package = tmp_path / "p"
    package.mkdir()
    (package / "a.py").write_text("from p import b")
    (package / "b.py").write_text("from p.c import name")
    (package / "c.py").write_text(f"{guard}\n    import p.a")
    imports = [(file, name) for file in package.iterdir() for name in imported_by(file)]
    assert circle_in(imports, package) == {"a.py", "b.py", "c.py"}


def test_only_the_public_names_the_builtins_and_the_units_are_imported_by_name():
    texts = {file: file.read_text(encoding="utf-8") for file in PACKAGE.rglob("*.py")}
    hiding = [file for file, text in texts.items() if "import_module(" in text or "__import__(" in text]
    assert sorted(hiding) == [
        PACKAGE / "__init__.py",
        PACKAGE / "loader" / "assembly.py",
        PACKAGE / "machine" / "units.py",
    ]


def test_the_machine_does_not_import_its_units():
    """So a unit is a layer above the machine, and importing it by name hides no circle."""
    found = "[unit for unit in units.UNITS if units.package_of(unit) in sys.modules]"
    script = f"import sys; from fcp_orpar.machine import units; print(len(units.UNITS) > 0, {found})"
    assert subprocess.check_output([sys.executable, "-c", script]).split() == [b"True", b"[]"]


def test_a_word_has_one_address_whichever_module_is_imported_first():
    def addresses(*first):
        modules = ", ".join(f"fcp_orpar.machine.{name} as m{n}" for n, name in enumerate(first))
        words = "import sys; w = lambda m: sys.modules['fcp_orpar.machine.' + m]"
        show = "print(w('store.keys').KEY, w('paths.probes').PROBE)"
        return subprocess.check_output([sys.executable, "-c", f"import {modules}; {words}; {show}"]).split()

    found = addresses("store.keys", "paths.probes")
    assert found == addresses("paths.probes", "store.keys") and len(set(found)) == 2
