"""The plan's workbook after a real spreadsheet has saved it. Skipped without LibreOffice."""

import shutil
import subprocess

import pytest

import makespan
from tests.formats.test_plans import PLAN, WORKS

OFFICE = shutil.which("soffice")


@pytest.mark.skipif(OFFICE is None, reason="LibreOffice is not installed")
@pytest.mark.parametrize("suffix", ["xlsx", "csv"])
def test_it_reads_back_for_checking_and_replanning(suffix, tmp_path):
    makespan.write(PLAN, plan := tmp_path / "plan.xlsx")
    profile = f"-env:UserInstallation={(tmp_path.parent / 'office').as_uri()}"
    saving = ["--headless", "--convert-to", suffix, "--outdir", tmp_path / "again", plan]
    subprocess.run([OFFICE, profile, *saving], check=True, capture_output=True, timeout=120)
    saved = tmp_path / "again" / f"plan.{suffix}"
    assert makespan.read_schedule(saved, WORKS) == PLAN.schedule
    assert makespan.check(WORKS, saved).objective == 110
    again = makespan.replan(WORKS, saved, "2030-01-04 09:00", "cpsat", workers=1)
    assert (again.objective, again.moved) == (110, 0)
