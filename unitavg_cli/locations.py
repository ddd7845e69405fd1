"""Where the shipped files and the downloads are."""

import os
from pathlib import Path

DATA_DIR_VARIABLE = "UNITAVG_DATA_DIR"
STUDY_RATES = "district_rates.csv"
STUDY_BOUNDARIES = "district_boundaries.geojson"
KREIS_COUNTS = "kreis_counts.xlsx"
KREIS_RATES = "kreis_rates.xlsx"
KREIS_BOUNDARIES = "kreis_boundaries.geojson"
BA_HISTORY = "ba/history.csv"
BA_KREISE = "ba/kreise.csv"

PACKAGE = Path(__file__).parent
# A wheel carries copies of the checkout's configs/ and data/.
_SHIPPED = PACKAGE / "shipped" if (PACKAGE / "shipped").is_dir() else PACKAGE.parent
CONFIGS = _SHIPPED / "configs"
REGISTER = _SHIPPED / "data" / "district_register.csv"
KREIS_REGISTER = _SHIPPED / "data" / "kreis_register.csv"
REGION_CHANGES = _SHIPPED / "data" / "region_changes.csv"


def shipped_configs() -> dict[str, Path]:
    return {path.stem: path for path in sorted(CONFIGS.glob("*.yaml"))}


def data_dir(given: str | Path | None = None) -> Path:
    if chosen := given or os.environ.get(DATA_DIR_VARIABLE):
        return Path(chosen).expanduser().resolve()
    from platformdirs import user_data_path

    return user_data_path("unitavg", appauthor=False)
