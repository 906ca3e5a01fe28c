import pytest

from tests.fuzzing import PARSERS, fuzz


@pytest.mark.parametrize("parser", PARSERS)
def test_damaged_input_gives_a_result_or_a_refusal(parser, seeds):
    assert {fuzz(parser, seed) for seed in seeds(300)} == {True, False}
