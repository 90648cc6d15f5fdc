"""What `import sparsekm` gives, and what it leaves alone."""

import ast
import graphlib
import inspect
import pickle
import tomllib
from importlib import resources
from importlib.util import resolve_name
from pathlib import Path

import pytest

import sparsekm
from sparsekm import _core

from .support.processes import run_python

NAMES = {
    "Assignment",
    "Crosslinker",
    "InfeasibleError",
    "lap",
    "linear_sum_assignment",
    "min_weight_full_bipartite_matching",
    "show_config",
    "solve",
    "solve_batch",
    "solve_bottleneck",
    "solve_k_best",
    "solve_points",
}


def test_the_public_names_are_exactly_these():
    assert set(sparsekm.__all__) == NAMES
    assert {name for name in vars(sparsekm) if not name.startswith("_")} == NAMES
    assert sparsekm.lap.__all__ == ["FP_1", "FP_2", "FP_DYNAMIC", "LARGE", "lapjv", "lapmod"]


@pytest.mark.parametrize(
    ("function", "expected"),
    [
        (sparsekm.linear_sum_assignment, "(cost_matrix, maximize=False)"),
        (sparsekm.min_weight_full_bipartite_matching, "(biadjacency, maximize=False)"),
        (sparsekm.lap.lapjv, "(cost, extend_cost=False, cost_limit=inf, return_cost=True)"),
        (
            sparsekm.solve,
            "(cost, *, maximize=False, method='auto', partial=False, cost_limit=None, "
            "row_capacity=1, col_capacity=1, row_minimum=0, col_minimum=0, "
            "unmatched_row_cost=None, unmatched_col_cost=None, start=None, "
            "blocks=None, exact=True, threads=None, time_limit=None, progress=False)",
        ),
    ],
    ids=["linear_sum_assignment", "min_weight_full_bipartite_matching", "lapjv", "solve"],
)
def test_functions_keep_their_signatures_and_can_be_sent_to_other_processes(function, expected):
    parameters = inspect.signature(function).parameters.values()
    bare = [parameter.replace(annotation=parameter.empty) for parameter in parameters]
    assert str(inspect.Signature(bare)) == expected
    assert pickle.loads(pickle.dumps(function)) is function


def test_the_version_comes_from_pyproject():
    settings = tomllib.loads((Path(__file__).parents[1] / "pyproject.toml").read_text("utf-8"))
    assert sparsekm.__version__ == settings["project"]["version"]


def imports_by_module():
    """What each module takes from the package, wherever and for whatever purpose it imports it."""
    root = Path(sparsekm.__file__).parent
    files = {
        ".".join(path.relative_to(root.parent).with_suffix("").parts): path
        for path in [*root.rglob("*.py"), *root.rglob("*.pyi")]
    }

    def module_of(name):
        known = [each for each in (name, f"{name}.__init__") if each in files]
        return known[0] if known else module_of(name.rpartition(".")[0])

    def imported(module):
        for node in ast.walk(ast.parse(files[module].read_text("utf-8"))):
            if isinstance(node, ast.Import):
                yield from (alias.name for alias in node.names)
            elif isinstance(node, ast.ImportFrom):
                base = "." * node.level + (node.module or "")
                base = resolve_name(base, module.rpartition(".")[0])
                yield from (f"{base}.{alias.name}" for alias in node.names)

    return {
        module: {module_of(name) for name in imported(module) if name.startswith("sparsekm")}
        for module in files
    }


@pytest.mark.parametrize("depth", [2, 3], ids=["folders", "modules"])
def test_imports_form_no_circle(depth):
    def unit(module):
        return ".".join(module.split(".")[:depth])

    graph = graphlib.TopologicalSorter()
    for module, imported in imports_by_module().items():
        graph.add(unit(module), *{unit(each) for each in imported} - {unit(module)})
    order = list(graph.static_order())  # raises CycleError, which names the circle
    assert order.index("sparsekm._core") < order.index("sparsekm._assignment")


def test_the_types_are_shipped():
    assert all((resources.files(sparsekm) / name).is_file() for name in ("py.typed", "_core.pyi"))


def test_scipy_is_not_loaded_until_it_is_needed():
    code = """
        import sys
        import sparsekm

        cost = [[1.0, 2.0], [4.0, 3.0]]
        assert sparsekm.solve(cost).verify(cost)
        sparsekm.linear_sum_assignment(cost)
        sparsekm.lap.lapjv(cost)
        sparsekm.solve_batch([cost])
        sparsekm.solve_points(cost, cost)
        links = sparsekm.Crosslinker(cost)
        sparsekm.solve(links)
        print("scipy" in sys.modules, "tqdm" in sys.modules)
        links.tocsr()
        print("scipy" in sys.modules)
    """
    assert run_python(code).split() == ["False", "False", "True"]


def test_show_config_gives_the_version_instruction_set_and_threads(capsys):
    sparsekm.show_config()
    shown = capsys.readouterr().out
    assert f"sparsekm {sparsekm.__version__}\n" in shown
    assert f"instruction set: {_core.instruction_set()} " in shown
    assert f"OpenMP: {'yes' if _core.OPENMP else 'no'}\n" in shown
    assert f"threads: {_core.default_threads()}\n" in shown
