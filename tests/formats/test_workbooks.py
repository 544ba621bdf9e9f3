import io

import openpyxl
import pytest

import makespan
from makespan import InputError, JobShop

SHOP = JobShop([[("saw", 4), ("mill", 6)], [("mill", 5), ("saw", 3)]], job_names=["a", "b"])
STEPS = [
    ["Job", "Machine", "Duration"],
    ["a", "saw", 4],
    ["a", "mill", 6],
    ["b", "mill", 5],
    ["b", "saw", 3],
]


def book(merged=(), **sheets):
    made, file = openpyxl.Workbook(), io.BytesIO()
    for name, rows in sheets.items():
        sheet = made.create_sheet(name)
        for row in rows:
            sheet.append(row)
    for cells in merged:
        sheet.merge_cells(cells)
    made.save(file)
    return io.BytesIO(file.getvalue())


def read(file, **options):
    return makespan.read(file, on_note=print, **options)


def test_a_table_starts_anywhere_and_its_total_is_no_job():
    rows = [[], ["Week 2"], *([None, None, *row] for row in [*STEPS, ["Grand Total", None, 18]])]
    assert read(book(Plan=rows)) == SHOP


def test_a_merged_cell_holds_for_all_its_rows():
    rows = [["Job", "Machine", "Duration"], ["a", "saw", 4], ["b", None, 2]]
    assert read(book(["B2:B3"], Plan=rows)).jobs[1][0].machine == "saw"


def test_float_noise_is_rounded_away():
    problem = read(book(Plan=[STEPS[0], ["a", "saw", 0.1 + 0.2]]))
    assert problem == JobShop([[("saw", 0.3)]], job_names=["a"])


def test_a_formula_without_a_value_is_refused():
    with pytest.raises(InputError, match=r"row 2: column 'Duration'.*save it"):
        read(book(Plan=[STEPS[0], ["a", "saw", "=2*2"]]))


def test_a_stray_sheet_is_passed_over_but_not_one_of_rules():
    assert read(book(About=[["Made for week 2"], ["Ask at the desk"]], Plan=STEPS)) == SHOP
    sheets = {"Plan": STEPS, "Constraints": [["Rule", "Kept"], ["no work at night", "always"]]}
    with pytest.raises(InputError, match='--ignore "Constraints"'):
        read(book(**sheets))
    assert read(book(**sheets), ignore="Constraints") == SHOP


def test_a_sheet_of_machines_and_a_sheet_of_times_are_one_shop():
    header = ["Job", "Op 1", "Op 2"]
    times, machines = [["a", 4, 6], ["b", 5, 3]], [["b", "mill", "saw"], ["a", "saw", "mill"]]
    assert read(book(Times=[header, *times], Machines=[header, *machines])) == SHOP


def test_a_sheet_that_pairs_jobs_holds_links_whatever_its_name():
    tasks = [["Task", "Duration"], ["dig", 2], ["pour", 3]]
    problem = read(book(Tasks=tasks, Sheet2=[["From", "To"], ["dig", "pour"]]))
    assert problem.to_dict()["jobs"][0]["successors"] == [1]


def test_other_sheets_add_their_rules():
    problem = read(
        book(
            Steps=[STEPS[0], ["a", "oven", 4], ["b", "oven", 5]],
            Orders=[["Job", "Release", "Family"], ["a", 1, "red"], ["b", 2, "blue"]],
            Setups=[["From", "To", "Setup"], ["red", "blue", 3], ["blue", "red", 9]],
            Downtime=[["Machine", "From", "To"], ["oven", 9, 20]],
        )
    )
    assert makespan.solve(problem, "cpsat", workers=1).objective == 25


@pytest.mark.parametrize("title", ["Assignments", "Resource use"])
def test_a_sheet_may_assign_the_resources(title):
    sheets = {
        "Tasks": [["ID", "Days", "After"], [1, 3], [2, 4, 1], [3, 2, 1]],
        title: [["Task", "Resource", "Units"], [2, "crew", 2], [3, "crew", 2], [3, "crane", 1]],
        "Resources": [["Resource", "Max Units"], ["crew", 3], ["crane", 1]],
    }
    found = read(book(**sheets)).to_dict()
    assert [job["demands"] for job in found["jobs"]] == [[0, 0], [2, 0], [2, 1]]
    assert [resource["capacity"] for resource in found["resources"]] == [3, 1]
    sheets[title].append([9, "crew", 1])
    with pytest.raises(InputError, match="row 5: column 'Task': unknown job '9'"):
        read(book(**sheets))
