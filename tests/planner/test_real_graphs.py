import pytest

from benchmarks.planner.instances import read_cases, read_graph
from planner import solve


@pytest.mark.parametrize("name", ["caltech", "facebook-ego"])
def test_the_best_known_values_are_reached(real_data, name):
    cases = [case for case in read_cases(real_data) if case.graph == name and case.size < 100]
    assert len(cases) == 6
    for case in cases:
        result = solve(read_graph(real_data, name, case.recipe), case.size)
        assert result.upper_bound >= result.willingness > case.best_known - 1e-5, case
