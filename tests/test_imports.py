"""Imports run one way, also inside functions; and each name has one meaning."""

import ast
import graphlib
from collections import Counter
from importlib.util import resolve_name
from pathlib import Path

import fea_fatigue as ff

PACKAGE = Path(ff.__file__).parent
LAYERS = [
    {"arrays", "errors", "notes", "status", "version"},
    {"_util"},
    {"model"},
    {"geometry", "io"},
    {"materials", "loading", "text"},
    {"kernels"},
    {"engine", "methods"},
    {"analysis"},
    {"results"},
    {"report"},
    {"api"},
    {"job", "paraview"},
    {"calibration"},
    {"validation"},
    {"cli"},
    {"__main__"},
]
"""Each may import only those above it."""


def name_of(path):
    return ".".join(path.relative_to(PACKAGE.parent).with_suffix("").parts).removesuffix(".__init__")


SOURCES = {name_of(path): path for path in PACKAGE.rglob("*.py") if path.parent.name != "scripts"}
TREES = {name: ast.parse(path.read_text("utf-8")) for name, path in SOURCES.items()}


def imports_of(module):
    package = module if SOURCES[module].name == "__init__.py" else module.rpartition(".")[0]
    for node in ast.walk(TREES[module]):
        if isinstance(node, ast.Import):
            yield from (alias.name for alias in node.names)
        elif isinstance(node, ast.ImportFrom):
            origin = resolve_name("." * node.level + (node.module or ""), package)
            members = [f"{origin}.{alias.name}" for alias in node.names]
            yield from (member if member in SOURCES else origin for member in members)


IMPORTS = {module: set(imports_of(module)) for module in SOURCES}


def test_no_module_is_part_of_a_circle():
    graphlib.TopologicalSorter(IMPORTS).prepare()
    assert "fea_fatigue.report.result" in IMPORTS["fea_fatigue.api.result"]  # One inside a function.


def test_packages_import_only_lower_layers():
    layer = {package: number for number, packages in enumerate(LAYERS) for package in packages}
    ours = {module: module.split(".")[1] for module in SOURCES if "." in module}
    upward = [
        (module, imported)
        for module, package in ours.items()
        for imported in IMPORTS[module] & ours.keys()
        if ours[imported] != package and layer[ours[imported]] >= max(layer[package], 1)
    ]
    assert upward == []


def test_the_root_is_small():
    assert len(list(PACKAGE.glob("*.py"))) <= 7


def users_of(prefix):
    return {module for module, imported in IMPORTS.items() if any(name.startswith(prefix) for name in imported)}


def test_numba_is_contained():
    assert {module.rpartition(".")[0] for module in users_of("numba")} == {"fea_fatigue.kernels.jit"}
    assert users_of(("numba.core", "numba.np")) == {"fea_fatigue.kernels.jit.internals"}


def test_kernels_see_no_files_and_the_package_no_reader():
    of_files = users_of(("fea_fatigue.io", "pyvista", "h5py", "rich"))
    assert [module for module in of_files if module.startswith(("fea_fatigue.kernels", "fea_fatigue.engine"))] == []
    assert users_of("fea_fatigue_readers") == set()


def test_kernels_import_as_the_digest_of_their_source_expects():
    """It follows only `from .x import y` at the start of a line. Anything else could leave stale code running."""
    for module, tree in TREES.items():
        if module.startswith(("fea_fatigue.kernels.", "fea_fatigue.methods.")) and not module.endswith("decorators"):
            for node in ast.walk(tree):
                if isinstance(node, ast.Import | ast.ImportFrom):
                    assert "fea_fatigue" not in ast.unparse(node), module
                    assert node.col_offset == 0 or not getattr(node, "level", 0), module


def test_each_class_and_constant_name_has_one_meaning():
    names = Counter()
    for tree in TREES.values():
        for node in tree.body:
            targets = [node.target] if isinstance(node, ast.AnnAssign) else getattr(node, "targets", [])
            assigned = [each for target in targets for each in ast.walk(target) if isinstance(each, ast.Name)]
            names.update(each.id for each in assigned if isinstance(each.ctx, ast.Store))
            names.update([node.name] if isinstance(node, ast.ClassDef) else [])
    assert [name for name, count in names.items() if count > 1 and not name.startswith("_")] == ["METHOD"]


def test_every_public_name_exists():
    assert all(getattr(ff, name) for name in ff.__all__)
