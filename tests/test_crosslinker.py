"""A `Crosslinker` behaves as a dict from pairs to costs."""

import copy
import pickle

import numpy as np
import pytest
from hypothesis import settings
from hypothesis import strategies as st
from hypothesis.stateful import RuleBasedStateMachine, initialize, invariant, precondition, rule

import sparsekm
from sparsekm import Crosslinker

from .support import families
from .support.checks import assert_optimal
from .support.oracles import exact_arithmetic
from .support.problem import KINDS, METHODS, Problem

SHAPES = st.tuples(st.integers(0, 7), st.integers(0, 7))
COSTS = st.integers(-5, 5) | st.integers(-40, 40).map(lambda quarters: quarters / 4)


def stored(links):
    entries = links.tocsr().tocoo()
    pairs = zip(entries.row.tolist(), entries.col.tolist(), strict=True)
    return dict(zip(pairs, entries.data.tolist(), strict=True))


class AgainstADict(RuleBasedStateMachine):
    @initialize(shape=SHAPES)
    def create(self, shape):
        self.links, self.shape, self.model, self.answer = Crosslinker(shape), shape, {}, None

    @precondition(lambda self: all(self.shape))
    @rule(data=st.data())
    def store(self, data):
        pairs = st.tuples(*(st.integers(0, side - 1) for side in self.shape))
        for pair, cost in data.draw(st.lists(st.tuples(pairs, COSTS), min_size=1, max_size=8)):
            self.links[pair] = self.model[pair] = cost

    @precondition(lambda self: self.model)
    @rule(data=st.data())
    def delete(self, data):
        pair = data.draw(st.sampled_from(sorted(self.model)))
        del self.links[pair], self.model[pair]

    @rule(shape=SHAPES)
    def resize(self, shape):
        self.links.resize(shape)
        self.shape = rows, cols = shape
        self.model = {(i, j): cost for (i, j), cost in self.model.items() if i < rows and j < cols}

    @rule(clone=st.sampled_from([Crosslinker, copy.copy, lambda x: pickle.loads(pickle.dumps(x))]))
    def carry_on_with_a_copy(self, clone):
        original, self.links = self.links, clone(self.links)
        original.resize((0, 0))

    @rule(method=st.sampled_from(METHODS), warm=st.booleans())
    def solve(self, method, warm):
        start = self.answer if warm else None
        self.answer = sparsekm.solve(self.links, method=method, partial=True, start=start)
        assert_optimal(Problem.of(self.links, partial=True), self.answer, exact_arithmetic)

    @invariant()
    def entries_agree(self):
        assert (self.links.shape, self.links.nnz) == (self.shape, len(self.model))
        assert stored(self.links) == self.model
        found = {pair: self.links[pair] for pair in np.ndindex(self.shape) if pair in self.links}
        assert found == self.model

    @invariant()
    def rows_and_columns_agree(self):
        for axis, read in enumerate([self.links.row, self.links.col]):
            for line in range(self.shape[axis]):
                pairs = sorted(pair for pair in self.model if pair[axis] == line)
                indices, costs = read(line)
                assert indices.tolist() == [pair[1 - axis] for pair in pairs]
                assert costs.tolist() == [self.model[pair] for pair in pairs]


TestAgainstADict = AgainstADict.TestCase
TestAgainstADict.settings = settings(max_examples=30, stateful_step_count=30)


@pytest.mark.parametrize("kind", KINDS)
@pytest.mark.parametrize("family", [families.uniform, families.ties, families.whole_range])
def test_it_copies_the_allowed_pairs_of_any_matrix(rng, family, kind):
    problem = families.thinned(rng, family(rng, (12, 17)), 0.4)
    links = Crosslinker(problem.matrix(kind))
    pairs = zip(problem.rows.tolist(), problem.cols.tolist(), strict=True)
    assert links.shape == problem.shape
    assert stored(links) == dict(zip(pairs, problem.costs.tolist(), strict=True))


def test_many_entries_come_and_go(rng):
    links, model = Crosslinker((3, 20_000)), {}
    for pair in map(tuple, rng.integers(0, (3, 6000), (30_000, 2)).tolist()):
        if pair in model:
            del links[pair], model[pair]
        else:
            links[pair] = model[pair] = len(model)
    assert stored(links) == model


def test_an_absent_pair_is_a_key_error():
    links = Crosslinker((2, 2))
    with pytest.raises(KeyError):
        _ = links[0, 1]
    with pytest.raises(KeyError):
        del links[0, 1]


@pytest.mark.parametrize("pair", [(2, 0), (0, 3), (-3, 0), (0, 2**32), (2**70, 0)])
def test_a_pair_outside_the_shape_is_an_index_error(pair):
    links = Crosslinker(np.ones((2, 3)))
    assert pair not in links
    for access in links.__getitem__, links.__delitem__, lambda pair: links.__setitem__(pair, 1):
        with pytest.raises(IndexError, match="resize"):
            access(pair)


def test_a_line_outside_the_shape_is_an_index_error():
    links = Crosslinker((2, 3))
    for read, line in (links.row, 2), (links.col, 3):
        with pytest.raises(IndexError):
            read(line)


def test_negative_indices_count_from_the_end():
    assert Crosslinker([[1, 2], [3, 4]])[-1, -2] == 3


@pytest.mark.parametrize("shape", [(-1, 2), (2,), (1, 2, 3)])
def test_a_bad_shape_is_a_value_error(shape):
    for call in Crosslinker, Crosslinker((1, 1)).resize:
        with pytest.raises(ValueError, match="shape"):
            call(shape)


@pytest.mark.parametrize(
    ("cost", "error"), [(np.nan, ValueError), ("1", TypeError), (1j, TypeError)]
)
def test_a_bad_cost_is_refused_and_changes_nothing(cost, error):
    links = Crosslinker([[7]])
    with pytest.raises(error):
        links[0, 0] = cost
    assert stored(links) == {(0, 0): 7}


def test_wide_integers_are_never_rounded():
    links = Crosslinker((1, 2))
    links[0, 0] = 2**64 - 1
    for cost in 0.5, -1:
        with pytest.raises(ValueError, match="exactly"):
            links[0, 1] = cost
    assert sparsekm.solve(links).total == 2**64 - 1


def test_a_stored_infinity_forbids_its_pair():
    links = Crosslinker([[1, 5], [5, 1]])
    links[0, 0] = np.inf
    assert sparsekm.solve(links).total == 10
    with pytest.raises(ValueError, match="invalid numeric entries"):
        sparsekm.solve(links, maximize=True)


def test_the_repr_is_one_short_line():
    links = Crosslinker(np.ones((30, 40)))
    assert repr(links) == "Crosslinker(shape=(30, 40), nnz=1200, dtype=float64)"
