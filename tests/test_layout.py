"""The package's layers: each imports only those before it."""

import ast
from pathlib import Path

import pytest

import fcp_orpar

PACKAGE = Path(fcp_orpar.__file__).parent
LAYERS = [
    *("terms", "parser", "machine", "compiler", "conjunction", "native", "engine", "granularity"),
    *("tracer", "cuts", "queue", "backends", "report", "api", "__init__", "cli", "__main__"),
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
