"""compare.py on pairs of real runs."""

from pytest import approx
from scripts import parse, refusal, rows, run, summary


def test_changes_are_from_the_first_run(solver):
    folders = [solver.solve("1-D"), solver.solve("1-D", "boundaries.right.temperature=2")]
    before, after = (summary(folder)["boundaries"]["right"]["heat"] for folder in folders)
    first, second = rows("compare", *folders, "-b", "right", "-q", "heat")
    assert float(first["value"]) == approx(before)
    assert first["change"] == first["percent"] == ""
    assert float(second["change"]) == approx(after - before)
    # The wall heats the gas, so both are negative, and the percentage has the sign of the change.
    assert after < before < 0
    assert float(second["percent"]) == approx(100 * (before - after) / before)


def test_a_change_from_zero_has_no_percentage(solver):
    found = rows("compare", solver.solve("plane"), solver.solve("3-D"), "--total", "-q", "force_z")
    assert float(found[1]["change"]) != 0
    assert found[1]["percent"] == ""


def test_unlike_runs_are_flagged(solver):
    done = run("compare", solver.solve("plane"), solver.solve("3-D"))
    assert "differ in unit" in done.stderr
    assert "'sides' is left out" in done.stderr
    assert "floor" in done.stdout and "sides" not in done.stdout


def test_an_unconverged_run_is_flagged(solver):
    done = run("compare", solver.solve("plane"), solver.unconverged(), "--csv", exit_code=3)
    assert [row["status"] for row in parse(done.stdout)[:2]] == ["converged", "not_converged"]


def test_there_must_be_something_to_compare(solver):
    assert "at least two" in refusal("compare", solver.solve("plane"))
    unlike = [solver.without_walls(), solver.solve("plane"), "--all"]
    assert "no boundary in common" in refusal("compare", *unlike)
