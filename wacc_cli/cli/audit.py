"""`wacc audit`."""

from wacc_cli.analysis.audit import review
from wacc_cli.cli import options as o
from wacc_cli.cli.output import Output
from wacc_cli.cli.reading import each, scenarios
from wacc_cli.report.audit import audit_report


def audit(
    files: o.Files,
    sets: o.Set = None,
    theory: o.Theory = None,
    format_name: o.Format = None,
    as_json: o.Json = False,
    out: o.Out = None,
    decimals: o.Decimals = None,
    strict: o.Strict = False,
) -> None:
    """What is wrong with someone else's valuation.

    Put what they used and found under the scenario's claimed key. The exit
    status is 3 if anything is found.

    \b
    Example:
      wacc audit scenarios/broadcaster.yaml
    """
    output = Output(format_name, as_json, out, decimals, strict)
    output.run(
        lambda: each(
            scenarios(files, sets, theory, output), lambda s: audit_report(review.audit(s))
        )
    )
