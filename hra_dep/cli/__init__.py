"""The `hra-dep` command. Each command imports its work late, so that `--help` is quick."""

import sys
from importlib import import_module
from typing import Annotated, Any

import typer
from typer.core import TyperGroup

from hra_dep.errors import InputError, LimitError
from hra_dep.version import __version__

COMMANDS = (
    "assess",
    "quantify",
    "combinations",
    "study",
    "check",
    "convert",
    "rules",
    "example",
    "serve",
)


class _Commands(TyperGroup):
    """Each command is the `app` of the module with its name, imported when it is asked for."""

    def list_commands(self, ctx: Any) -> list[str]:
        return list(COMMANDS)

    def get_command(self, ctx: Any, cmd_name: str) -> Any:
        if cmd_name not in COMMANDS:
            return None
        command = typer.main.get_command(import_module(f"hra_dep.cli.{cmd_name}").app)
        command.name = cmd_name
        return command


app = typer.Typer(
    cls=_Commands,
    add_completion=False,
    no_args_is_help=True,
    pretty_exceptions_enable=False,
    rich_markup_mode=None,
    context_settings={"help_option_names": ["-h", "--help"], "max_content_width": 100},
)


def _show_version(wanted: bool) -> None:
    if wanted:
        print(f"hra-dep {__version__}")
        raise typer.Exit


@app.callback()
def hra_dep(
    version: Annotated[
        bool,
        typer.Option("--version", callback=_show_version, is_eager=True, help="Show the version."),
    ] = False,
) -> None:
    """Dependence between human errors, carried into fault and event trees.

    Exit status: 0 done, 2 bad input, 3 a stated limit was reached.
    """


def main() -> None:
    """Run the command and turn refusals into exit statuses."""
    from hra_dep.cli.output import tell

    try:
        app(prog_name="hra-dep")
    except InputError as error:
        for problem in error.problems:
            tell(f"error: {problem}")
        sys.exit(2)
    except LimitError as error:
        tell(f"error: {error}")
        sys.exit(3)
