import pytest

import makespan


@pytest.fixture
def certify(tmp_path):
    """Check a text or some bytes, by default against three jobs of 2, 3 and 4 on one machine."""
    three = makespan.JobShop([[(0, 2)], [(0, 3)], [(0, 4)]])

    def run(content, problem=three):
        (tmp_path / "proof").write_bytes(content.encode() if isinstance(content, str) else content)
        return makespan.certify(problem, tmp_path / "proof")

    return run
