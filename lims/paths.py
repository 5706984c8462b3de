from pathlib import Path

import platformdirs

PACKAGE = Path(__file__).resolve().parent


def resource(name: str) -> Path:
    """Find `templates`, `static` or `locale`: inside the package in a wheel, beside it in a checkout."""
    installed = PACKAGE / name
    return installed if installed.is_dir() else PACKAGE.parent / name


def default_data_dir(name: str) -> Path:
    return platformdirs.user_data_path("AirLIMS", appauthor=False) / name
