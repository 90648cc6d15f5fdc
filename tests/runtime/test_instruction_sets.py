"""The kernels are chosen at import: the widest, unless the environment names others."""

import pytest

from sparsekm import _core

from ..support.processes import run_python


@pytest.mark.parametrize(
    ("asked", "used"), [("scalar", "scalar"), ("", _core.instruction_sets()[-1])]
)
def test_the_environment_overrides_the_default(asked, used):
    shown = run_python(
        "import sparsekm; sparsekm.show_config()", environment={"SPARSEKM_ISA": asked}
    )
    assert f"instruction set: {used} " in shown


def test_each_instruction_set_can_be_switched_on(on_every_instruction_set):
    assert on_every_instruction_set(_core.instruction_set) == _core.instruction_sets()


def test_an_unknown_instruction_set_is_refused_with_the_choices():
    with pytest.raises(ValueError, match="scalar"):
        _core.use_instruction_set("mmx")
