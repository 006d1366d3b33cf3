"""The background thread."""

import pytest

from rydexplore.common import progress
from rydexplore.explorer.view import worker
from rydexplore.explorer.view.calls import is_ready, made_by


@pytest.mark.quick
def test_work_ahead_is_not_stopped_because_the_job_before_is_over():
    before, ahead = made_by(lambda: "before"), made_by(lambda: "ahead")

    def needs():
        progress.checkpoint()  # as in finding the distances of a potential
        return (ahead,)

    worker.prepare(lambda: (before,), unwanted=lambda: is_ready(before))
    worker.prepare(needs, unwanted=lambda: False)
    worker._in_background(lambda: None).result()
    assert is_ready(before) and is_ready(ahead)
