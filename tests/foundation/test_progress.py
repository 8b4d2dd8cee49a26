import time

import pytest

from rpbench.foundation import progress as module
from rpbench.foundation.progress import progress, showing_progress


def test_the_time_left_follows_from_the_share_done(monkeypatch):
    stage = module._Stage("Work", total=8, expected=300, started=0.0)
    monkeypatch.setattr("time.monotonic", lambda: 10.0)
    assert stage.describe() == "Work: about 5 min left"
    stage.advance(2)
    assert stage.describe() == "Work: 25%, about 30 s left"


@pytest.mark.parametrize(("patience", "shown"), [(0.0, True), (1e9, False)])
def test_only_slow_work_is_shown(monkeypatch, capsys, patience, shown):
    monkeypatch.setattr(module, "PATIENCE", patience)
    monkeypatch.setattr(module, "_TICK", 0.001)
    looks = []
    choose = module._stage_to_show
    monkeypatch.setattr(module, "_stage_to_show", lambda now: looks.append(now) or choose(now))
    with progress("Work"), showing_progress():
        while not looks:
            time.sleep(0.001)
    assert ("Work:" in capsys.readouterr().err) == shown
