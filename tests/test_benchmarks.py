"""The benchmarks' own checks. Nothing here is timed."""

import sys

import pytest

from benchmarks import __main__ as benchmarks
from benchmarks import pboxes
from benchmarks.lines import DisagreementError, agree, faster, within
from benchmarks.measure import command, isolated


def test_a_target_is_met_or_missed_by_the_ratio():
    assert faster(1, 3, 3) == ("3.00x faster", "3x: met")
    assert faster(2, 1, 3) == ("2.00x slower", "3x: **missed**")
    assert within(4, 1, 3) == ("4.00x as long", "within 3x: **missed**")


def test_a_disagreement_fails_the_run_and_missing_data_does_not(monkeypatch, tmp_path, capsys):
    monkeypatch.setenv("HRA_DEP_DATA", str(tmp_path))
    monkeypatch.setattr(sys, "argv", ["benchmarks", "aralia"])
    assert benchmarks.main() == 0
    assert "aralia is skipped" in capsys.readouterr().err
    monkeypatch.setitem(benchmarks.ROWS, "aralia", lambda folder: agree("TOP", 1, 1.1, 0.01))
    assert benchmarks.main() == 1
    assert "aralia is WRONG: TOP is 1 here" in capsys.readouterr().err


@pytest.mark.skipif(sys.platform == "win32", reason="peak memory comes from wait4")
def test_a_side_gives_its_answer_or_fails_or_runs_out_of_time():
    assert len(isolated(pboxes.by_us, "unknown", 5).answer) == 2
    assert command(sys.executable, "-c", "import time; time.sleep(60)", patience=0.1).answer is None
    with pytest.raises(DisagreementError, match="ZeroDivisionError"):
        command(sys.executable, "-c", "1 / 0")
