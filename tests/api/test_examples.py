import shlex
from pathlib import Path

import pytest
from typer.testing import CliRunner

from hra_dep.api.examples import examples, write_example
from hra_dep.cli import app
from hra_dep.errors import InputError

NEEDS_THE_PLANT = "trans-links"


@pytest.mark.parametrize("example", examples(), ids=lambda each: each.name)
def test_each_example_says_what_it_shows_and_runs_as_it_says(
    example, tmp_path, monkeypatch, request
):
    assert example.summary.endswith(".")
    program, *arguments = shlex.split(example.command)
    assert (program, example.path.name in arguments) == ("hra-dep", True)
    if example.name == NEEDS_THE_PLANT:
        arguments[1] = str(request.getfixturevalue("data") / "generic-pwr" / arguments[1])
    monkeypatch.chdir(tmp_path)
    write_example(example.name)
    done = CliRunner().invoke(app, arguments)
    assert done.exit_code == 0, done.output
    assert "is not used" not in done.output


def test_an_edited_copy_is_replaced_only_when_asked(tmp_path):
    overlay, model = write_example("lpg-experts", tmp_path)
    assert write_example("LPG-experts.csv", tmp_path) == (overlay, model)
    model.write_text("mine")
    overlay.unlink()
    with pytest.raises(InputError, match=r"lpg\.yaml: this file already exists"):
        write_example("lpg-experts", tmp_path)
    assert (model.read_text(), overlay.exists()) == ("mine", False)
    write_example("lpg-experts", tmp_path, overwrite=True)
    assert "format: hra-dep/1" in model.read_text()


def test_wrong_names(tmp_path):
    with pytest.raises(InputError, match="Did you mean 'runaway'"):
        write_example("runway", tmp_path)
    with pytest.raises(InputError, match="neither a folder nor"):
        write_example("runaway", tmp_path / "new")


def test_the_command(run, tmp_path):
    listed = run("example").stdout
    assert all(each.name in listed for each in examples())
    assert "hra-dep quantify 'my tree.yaml'" in run("example", "lpg", "-o", "my tree.yaml").stdout
    assert [each.name for each in Path(tmp_path).iterdir()] == ["my tree.yaml"]
