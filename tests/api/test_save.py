import json
import shutil

import pandas as pd
import pytest

from hra_dep.api.assess import assess
from hra_dep.api.quantify import quantify
from hra_dep.api.save import save
from hra_dep.errors import InputError
from tests.formats.files import workbook


@pytest.fixture(scope="module")
def result(examples):
    return quantify(examples / "boron-dilution.yaml", importance=True)


def test_each_format_holds_the_same_figure(result, tmp_path):
    for suffix in ("json", "csv", "XLSX"):
        save(result, tmp_path / f"a.{suffix}")
    value = result.results["DILUTION"].value
    assert json.loads((tmp_path / "a.json").read_text())["results"]["DILUTION"]["value"] == value
    assert float(pd.read_csv(tmp_path / "a.csv", dtype=str)["value"][0]) == value
    tabs = pd.read_excel(tmp_path / "a.XLSX", sheet_name=None, engine="openpyxl")
    assert tabs["Results"]["value"][0] == pytest.approx(value, rel=1e-15)
    assert {"Importance", "Links"} < set(tabs)
    assert result.inputs[0].sha256 in tabs["About"]["sha256"].tolist()


@pytest.mark.parametrize("suffix", ["json", "csv", "xlsx"])
def test_an_earlier_result_is_replaced_by_the_same_bytes(result, examples, tmp_path, suffix):
    path = tmp_path / f"a.{suffix}"
    save(result, path)
    first = path.read_bytes()
    save(assess(examples / "pairs.csv"), path)
    assert path.read_bytes() != first
    save(result, path)
    assert path.read_bytes() == first


def test_neither_an_input_nor_anyones_judgements_are_overwritten(result, examples, tmp_path):
    pairs = shutil.copy(examples / "pairs.csv", tmp_path)
    with pytest.raises(InputError, match="one of the inputs"):
        save(assess(pairs), pairs)
    filled = tmp_path / "filled.xlsx"
    filled.write_bytes(workbook([["event", "after", "level"], ["B", "A", "low"]]).data)
    for path in (pairs, filled):
        with pytest.raises(InputError, match="someone has assessed"):
            save(result, path)


def test_a_suffix_that_cannot_be_written(result, tmp_path):
    with pytest.raises(InputError, match=r"\.json, \.csv, \.xlsx, \.html"):
        save(result, tmp_path / "a.pdf")
    with pytest.raises(InputError, match="no picture"):
        save(result, tmp_path / "a.csv", plot="results")
    assert not list(tmp_path.iterdir())


@pytest.mark.parametrize(
    ("name", "content"),
    [
        ("experts.csv", "Event;Expert;Occurs;Notes\nA;X;0,1;\n"),
        ("data.csv", "event,probability\nA,0.1\n"),
        ("corners.csv", "node,cues,then,choices\ntask,none,low,x\n"),
        ("model.json", '{"format": "hra-dep/1"}'),
    ],
)
def test_other_work_that_no_command_could_make_again_is_kept(result, tmp_path, name, content):
    (path := tmp_path / name).write_text(content)
    with pytest.raises(InputError, match="never overwritten"):
        save(result, path)
    assert path.read_text() == content
