"""The names that configs may use. A new scheme or term needs one line here."""

from unitavg_cli.averaging import schemes
from unitavg_cli.errors import InputError
from unitavg_cli.timeseries import baselines, blends, shrinkage, terms

SCHEMES: dict[str, type[schemes.BaseScheme]] = {
    scheme.name: scheme
    for scheme in (
        schemes.Individual,
        schemes.FixedN,
        schemes.Stein,
        schemes.TopUnits,
        schemes.MeanGroup,
        schemes.Aic,
        schemes.LargeN,
        schemes.MostSimilar,
        shrinkage.Pooled,
        shrinkage.EmpiricalBayes,
        baselines.NoChange,
        baselines.LastYearsChange,
        blends.Combination,
        blends.Selection,
    )
}

TERMS: dict[str, type[terms.Term]] = {
    term.name: term
    for term in (
        terms.Constant,
        terms.Level,
        terms.Change,
        terms.Surprise,
        terms.SeasonalMean,
        terms.LastYear,
    )
}


def register_scheme(scheme: type[schemes.Scheme]) -> type[schemes.Scheme]:
    """Let configs and `average` use a scheme of your own by its `name`. Works as a decorator."""
    name = getattr(scheme, "name", None)
    if not isinstance(name, str):
        raise InputError(f'{scheme.__name__} has no name. Give the class a line name = "…".')
    if name in SCHEMES and SCHEMES[name].__module__.startswith("unitavg_cli."):
        raise InputError(f"The scheme name '{name}' is taken. Choose another.")
    SCHEMES[name] = scheme
    return scheme
