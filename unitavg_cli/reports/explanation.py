"""How the forecast is made, in words that a reader can follow."""

from collections.abc import Iterator

from unitavg_cli.config.choices import with_individual
from unitavg_cli.reports.bulletin import Bulletin
from unitavg_cli.reports.data import of_case
from unitavg_cli.reports.language import catalogue
from unitavg_cli.reports.tables import TextTable
from unitavg_cli.results.drivers import used_indicators
from unitavg_cli.timeseries.blends import Blend, Combination


def paragraphs(bulletin: Bulletin) -> list[str]:
    report, say = bulletin.report, bulletin.say
    force = report.panel.labour_force
    texts = [say("method.intro", scheme=report.scheme)]
    if report.config.has_option(report.scheme, "national"):
        texts += [say("method.national"), *indicators(bulletin)]
    if not report.panel.given_totals:
        texts.append(say("method.summed"))
    if force and force.yearly:
        texts.append(say("method.rates"))
    return [*texts, say("method.ranges")]


def indicators(bulletin: Bulletin) -> Iterator[str]:
    """Which were used, and which not."""
    say, used = bulletin.say, used_indicators(bulletin.report.result.indicators)

    def described(name: str) -> str:
        return catalogue(say.code).get(f"indicator.{name}", name)

    if used:
        names = (
            say("method.indicator", name=described(name), period=say.period(last))
            for name, last in used.items()
        )
        yield say("method.indicators", names="; ".join(names))
        yield say("method.revised")
    if unused := [i.name for i in bulletin.report.panel.indicators if i.name not in used]:
        yield say("method.no_indicators", names="; ".join(map(described, unused)))


def schemes(bulletin: Bulletin) -> list[tuple[str, str]]:
    """Each label, and what it stands for; the published scheme first."""
    report, say = bulletin.report, bulletin.say
    listed = sorted(with_individual(report.config.schemes), key=lambda s: s.title != report.scheme)
    shares = {}
    if isinstance(blend := listed[0], Combination):
        shares = blend.fixed_shares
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
