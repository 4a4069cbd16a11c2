"""The Typer app, with its commands in the order that --help lists them."""

from importlib import import_module
from typing import Annotated

import typer

from rdpa.common.package import VERSION

# Each names a module here, whose function `command` is the command.
_COMMANDS = (
    *("run", "explain", "compare", "sweep", "example"),
    *("fetch", "replay", "import_", "network", "generate"),
    *("list_", "show", "graph", "diff"),
    *("new", "check", "test", "review"),
)

app = typer.Typer(
    no_args_is_help=True,
    pretty_exceptions_enable=False,
    rich_markup_mode=None,
    context_settings={"help_option_names": ["-h", "--help"], "max_content_width": 110},
)


def _print_version(wanted: bool) -> None:
    if wanted:
        print(f"rdpa {VERSION}")
        raise typer.Exit


@app.callback(epilog="Start with: rdpa compare example:load-shed rtc-b nprr1311")
def _root(
    version: Annotated[
        bool, typer.Option("--version", callback=_print_version, is_eager=True, help="Print the version.")
    ] = False,
) -> None:
    """ERCOT's Real-Time Reliability Deployment Price Adder, under any revision of the rule."""


for _name in _COMMANDS:
    app.command(_name.rstrip("_"))(import_module(f"rdpa.cli.{_name}").command)
