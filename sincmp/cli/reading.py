"""The flags of every command that reads a file of eigenvalues."""

from collections.abc import Callable
from functools import wraps
from typing import TYPE_CHECKING, Any

import click

from sincmp.cli.options import stacked
from sincmp.cli.terminal import note

if TYPE_CHECKING:
    from sincmp.files.reader import Values

Read = Callable[[str], "Values"]

_NAMES = ("rho", "columns", "index_base", "decimal", "key", "encoding")
_flags = stacked(
    click.option("--rho", is_flag=True, help="The file holds ρ, the square root of λ."),
    click.option(
        "--columns",
        metavar="ROLES",
        help="What each column holds (index, value, re, im or skip), as in index,value; or all.",
    ),
    click.option(
        "--index-base",
        type=click.IntRange(0, 1),
        default=0,
        metavar="0|1",
        help="What the file's index column calls the lowest eigenvalue.  [default: 0]",
    ),
    click.option("--decimal", type=click.Choice(["point", "comma"]), help="The decimal mark, if in doubt."),
    click.option("--key", metavar="NAME", help="The variable, sheet or JSON member to read."),
    click.option("--encoding", metavar="NAME", help="The text encoding, if it is not recognised."),
)


def reader_options(function: Callable[..., Any]) -> Callable[..., Any]:
    """Adds the reader's flags, and passes them on as one `read`: a function from a path to Values."""

    @wraps(function)
    def with_reader(**arguments: Any) -> Any:
        options = {name: arguments.pop(name) for name in _NAMES}

        def read(source: str) -> "Values":
            from sincmp.files.reader import read_values

            values = read_values(source, **options)
            for message in values.notes:
                note(f"{values.name}: {message}")
            return values

        return function(read=read, **arguments)

    return _flags(with_reader)
