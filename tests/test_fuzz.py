import pytest
from fuzz import fuzz


@pytest.mark.slow
def test_damaged_files_are_read_or_refused():
    outcomes = fuzz(range(3000))
    assert min(outcomes["read"], outcomes["refused"]) > 300
