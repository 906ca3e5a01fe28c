import pytest

from gmaxsat.core.runtime.deadline import time_limit
from tests.fuzzing import PARSERS, Fuzzer


@pytest.mark.parametrize("parser", PARSERS)
def test_damaged_input_gives_a_result_or_a_refusal(parser, seeds, tmp_path):
    fuzzer = Fuzzer(tmp_path)
    with time_limit(60 + len(seeds(300)) / 10):
        assert {fuzzer.run(parser, seed) for seed in seeds(300)} == {True, False}
