import pytest
from fixed import count


@pytest.mark.sharpknap(kind="knapsack", eps=0)
def test_count(audit_counter):
    audit_counter(lambda problem: count(problem.weights, problem.capacity))
