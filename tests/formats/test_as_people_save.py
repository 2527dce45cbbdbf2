"""From file to figure: an untidy file gives what a clean one does, and a wrong one says why."""

import datetime

import pytest

from hra_dep import InputError, assess, check, quantify
from tests.formats.files import model_file, text_file, workbook

NAMES = ["NO", "ON", "NA", "007", "1E5", "F&B-XHE-SEIS", "Prüfung"]
MODEL = model_file(
    f"events: {{{', '.join(f'{name}: 0.01' for name in NAMES)}}}\n"
    f"gates: {{T: {{and: [{', '.join(NAMES)}]}}}}"
)
CLEAN = """event,after,time,cues,goals,performers,hep
ON,NO,15min,0.12,medium,same team,0.001
007,NA,15min,0.7..0.9,high,unknown,0.001
Prüfung,1E5,5min..20min,0.7..0.9,low,0.5,0.001
"""
UNTIDY = """Dependence review, unit 2;;;;;;;;
;;;;;;;;
;After;EVENT ;HEP;Reviewed by;Time;Cues;Goals;Performers
;NO;ON;1,00E-03;K;15\u00a0mins;0,12;Moderate;Same Team
;;;;;;;;
;NA;007;0.1%;K;0,25 h;0,7 - 0,9;HIGH;?
;1E5;Prüfung;0,1 %;K;5 to 20 min;0.7\u20130.9;Low;50%
"""


def untidy_workbook():
    rows = [line.split(";") for line in UNTIDY.splitlines()]
    rows[3][3], rows[3][5], rows[5][5] = 0.001, datetime.time(0, 15), datetime.timedelta(minutes=15)
    return workbook(rows)


SAVED = {
    "Excel's CSV": text_file(UNTIDY.replace("\n", "\r\n"), encoding="cp1252"),
    "Excel's CSV UTF-8": text_file(UNTIDY.replace("\n", "\r\n"), encoding="utf-8-sig"),
    "Unicode Text": text_file(UNTIDY.replace(";", "\t"), "sheet.txt", "utf-16"),
    "old Macintosh": text_file(UNTIDY.replace("\n", "\r")),
    "workbook": untidy_workbook(),
}


@pytest.mark.parametrize("way", SAVED)
def test_an_untidy_sheet_gives_the_same_figures(way):
    def figures(sheet):
        pairs = assess(sheet).to_dict()["assessments"]
        assessed = [[each[key] for key in ("event", "after", "fuzzy", "bayes")] for each in pairs]
        return assessed, quantify(MODEL, sheet).results

    assert figures(SAVED[way]) == figures(text_file(CLEAN))


@pytest.mark.parametrize(
    ("typed", "cd"), [("LD", 1 / 20), ("Low", 1 / 20), ("md", 1 / 7), ("medium", 1 / 7)]
)
def test_a_level_in_any_spelling_is_therps(typed, cd):
    result = quantify(MODEL, text_file(f"event,after,level\nF&B-XHE-SEIS,007,{typed}\n"))
    assert result.results["T"].value == pytest.approx(
        0.01**6 * (cd + (1 - cd) * 0.01), abs=0, rel=1e-12
    )


WRONG = {
    "events:": None,
    "  A: 0.1": None,
    "  A: 0.2": "given twice",
    "  B: 1.5": "outside [0, 1]",
    "  C: -0.1": "outside [0, 1]",
    "  D: .nan": "not a number",
    "  E: {interval: [0.2, 0.1]}": "reversed",
    "  F: {evidence: [{occurs: 0.8, not: 0.3}]}": "sum to 1.1",
    "  G: {evidence: [{occurs: 80}]}": "outside [0, 1]",
    "  PUMP: 0.1": None,
    "gates:": None,
    "  T: {or: [PUMPP]}": "Did you mean 'PUMP'?",
    "  U: {and: [A, V]}": "U -> V -> U",
    "  V: U": None,
    "links:": None,
    "  - {event: B, after: A, time: 5min, cues: 1.2, goals: low, performers: low}": "off the scale",
    "  - {event: C, after: A, time: 1:30, cues: low, goals: low, performers: low}": "Add the unit",
}


def test_every_fault_comes_at_once_with_its_line_cause_and_remedy():
    file = model_file("\n".join(WRONG))
    expected = {line: said for line, said in enumerate(WRONG.values(), 2) if said}
    with pytest.raises(InputError) as refused:
        quantify(file)
    for problems in (check(file).problems, refused.value.problems):
        assert sorted(each.origin.line for each in problems) == list(expected)
        for each in problems:
            assert expected[each.origin.line] in str(each)
            assert each.remedy
