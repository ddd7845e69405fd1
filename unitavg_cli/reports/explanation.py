"""How the forecast is made, in words that a reader can follow."""

from unitavg_cli.config.choices import with_individual
from unitavg_cli.reports.bulletin import Bulletin
from unitavg_cli.reports.data import of_case
from unitavg_cli.reports.language import catalogue
from unitavg_cli.reports.tables import TextTable
from unitavg_cli.timeseries.blends import Blend, Combination


def paragraphs(bulletin: Bulletin) -> list[str]:
    report, say = bulletin.report, bulletin.say
    force = report.panel.labour_force
    texts = [say("method.intro", scheme=report.scheme)]
    texts += [say("method.summed")] * (not report.panel.given_totals)
    texts += [say("method.rates")] * bool(force and force.yearly)
    return [*texts, say("method.ranges")]


def schemes(bulletin: Bulletin) -> list[tuple[str, str]]:
    """Each label, and what it stands for; the published scheme first."""
    report, say = bulletin.report, bulletin.say
    listed = sorted(with_individual(report.config.schemes), key=lambda s: s.title != report.scheme)
    shares = {}
    if isinstance(blend := listed[0], Combination) and blend.weights != "inverse_mse":
        weights = blend.weights if isinstance(blend.weights, list) else [1.0] * len(blend.of)
        shares = {title: w / sum(weights) for title, w in zip(blend.of, weights, strict=True)}
    found = []
    for scheme in listed:
        key = f"scheme.{scheme.name}"
        key += "_holidays" * (
            isinstance(scheme, Blend) and scheme.holidays and scheme.name == "combination"
        )
        text = say(key) if key in catalogue(say.code) else ""
        if scheme.title in shares:
            text += f" ({say('method.share', share=say.share(shares[scheme.title]))})"
        found.append((scheme.title, text))
    return found


def accuracy(bulletin: Bulletin) -> list[TextTable]:
    report, say = bulletin.report, bulletin.say
    if not report.scored_cases:
        return []
    cases = [
        of_case(report.result.relative_mse, case).set_index("scheme")
        for case in report.scored_cases
    ]
    rows = [
        [title, *(say.number(case["relative_mse"].get(title, float("nan")), 2) for case in cases)]
        for title in report.config.titles
    ]
    title, names = say("method.accuracy"), list(map(report.case_name, report.scored_cases))
    if len(report.config.windows) == 1 < len(report.config.horizons):
        title = say("method.by_horizon", title=title, ahead=say("column.ahead"))
        names = [str(horizon) for _, horizon in report.scored_cases]
    return [TextTable(title, [say("column.scheme"), *names], rows, say("method.accuracy_note"))]
