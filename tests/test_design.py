"""The rules of the architecture that import-linter does not hold."""

import ast
from collections import defaultdict
from graphlib import TopologicalSorter
from importlib.util import resolve_name
from pathlib import Path

TESTS = Path(__file__).parent
PACKAGE = TESTS.parent / "sage_conformal"
TREES = {
    path.relative_to(TESTS.parent).with_suffix("").parts: ast.parse(path.read_text())
    for path in PACKAGE.rglob("*.py")
}
#: The two graphs have the same operations, and so the same names for them.
IN_BOTH_GRAPHS = {"Product"}


def run_time_imports(node):
    """Yield the imports in a tree, also those inside functions, but none for annotations only."""
    if isinstance(node, ast.ImportFrom):
        yield node
    elif not (isinstance(node, ast.If) and ast.unparse(node.test) == "TYPE_CHECKING"):
        for child in ast.iter_child_nodes(node):
            yield from run_time_imports(child)


def test_no_modules_import_each_other_in_a_circle():
    modules = {".".join(parts).removesuffix(".__init__"): parts for parts in TREES}
    imported = defaultdict(set)
    for module, parts in modules.items():
        for node in run_time_imports(TREES[parts]):
            source = resolve_name("." * node.level + (node.module or ""), ".".join(parts[:-1]))
            for alias in node.names:
                submodule = f"{source}.{alias.name}"
                imported[module].add(submodule if submodule in modules else source)
    assert set(TopologicalSorter(imported).static_order()) >= set(imported) and len(imported) > 300


def test_no_two_classes_share_a_name():
    places = defaultdict(list)
    for parts, tree in TREES.items():
        for node in tree.body:
            if isinstance(node, ast.ClassDef):
                places[node.name.lstrip("_")].append("/".join(parts))
    assert {name for name, found in places.items() if len(found) > 1} == IN_BOTH_GRAPHS


def test_each_folder_of_source_has_a_folder_of_tests():
    folders = {tuple(part.lstrip("_") for part in parts[1:-1]) for parts in TREES}
    assert [f for f in sorted(folders) if not any(TESTS.joinpath(*f).rglob("test_*.py"))] == []
