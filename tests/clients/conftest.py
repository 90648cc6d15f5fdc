import pytest
from scipy.optimize import linear_sum_assignment

import sparsekm


@pytest.fixture
def swap(monkeypatch):
    """Gives a function that puts our solver under a name, and returns the list of its calls.

    Each call must reach SciPy's total, whatever the client goes on to do with the pairs.
    """
    calls = []

    def checked(cost, maximize=False):
        pairs = sparsekm.linear_sum_assignment(cost, maximize)
        best = cost[linear_sum_assignment(cost, maximize)].sum()
        assert cost[pairs].sum() == pytest.approx(best, rel=1e-12)
        calls.append(cost.shape)
        return pairs

    def put(name):
        monkeypatch.setattr(name, checked)
        return calls

    return put
