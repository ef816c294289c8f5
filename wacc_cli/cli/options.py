"""The flags that commands share."""

from typing import Annotated

import typer

Files = Annotated[
    list[str], typer.Argument(metavar="FILE...", help="Scenario files; - is standard input.")
]
File = Annotated[str, typer.Argument(metavar="FILE", help="A scenario file; - is standard input.")]
Set = Annotated[
    list[str] | None,
    typer.Option("--set", metavar="KEY=VALUE", help="Override a key; null removes it. Repeatable."),
]
Theory = Annotated[
    str | None,
    typer.Option("--theory", metavar="NAME", help="Override the theory: a name, or a rate."),
]
Format = Annotated[
    str | None,
    typer.Option("--format", metavar="FORMAT", help="table (the default), json, csv or markdown."),
]
Json = Annotated[bool, typer.Option("--json", help="Short for --format json.")]
Out = Annotated[
    str | None,
    typer.Option(
        "--output", "-o", metavar="FILE", help="Write to a .txt, .json, .csv, .md or .xlsx file."
    ),
]
Decimals = Annotated[
    int | None,
    typer.Option("--decimals", min=0, max=12, metavar="N", help="Decimal places for amounts."),
]
Strict = Annotated[bool, typer.Option("--strict", help="Exit with status 3 on any warning.")]
Plot = Annotated[
    str | None,
    typer.Option("--plot", metavar="FILE", help="Also draw a chart to a .png, .svg or .pdf file."),
]
Metric = Annotated[
    str | None,
    typer.Option(
        "--metric", metavar="NAME", help="firm_value, equity_value (the default), npv or per_share."
    ),
]


def typed(help_text: str, metavar: str = "RATE") -> typer.models.OptionInfo:
    """A flag whose value stays text until the one number grammar reads it."""
    option: typer.models.OptionInfo = typer.Option(metavar=metavar, help=help_text)
    return option
