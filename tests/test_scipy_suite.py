"""SciPy's own installed tests, with our two functions in the place of its own."""

import pytest

from .support.processes import run_python

RUN_WITH_OURS = """
    import sys

    import pytest
    import scipy.optimize
    import scipy.sparse.csgraph

    import sparsekm

    scipy.optimize.linear_sum_assignment = sparsekm.linear_sum_assignment
    scipy.sparse.csgraph.min_weight_full_bipartite_matching = (
        sparsekm.min_weight_full_bipartite_matching
    )
    module, settings = sys.argv[1:]
    status = pytest.main(
        ["-q", "-c", settings, "--noconftest", "-p", "no:cacheprovider", "--pyargs", module]
    )
    tested = sys.modules[module].min_weight_full_bipartite_matching
    assert tested is sparsekm.min_weight_full_bipartite_matching
    sys.exit(status)
"""


@pytest.mark.parametrize(
    "module",
    ["scipy.optimize.tests.test_linear_assignment", "scipy.sparse.csgraph.tests.test_matching"],
)
def test_scipys_tests_pass(module, tmp_path):
    settings = tmp_path / "pytest.ini"
    settings.write_text("[pytest]\n")
    alone = {"PYTEST_DISABLE_PLUGIN_AUTOLOAD": "1", "PYTEST_ADDOPTS": ""}
    assert " passed" in run_python(RUN_WITH_OURS, module, settings, environment=alone)
