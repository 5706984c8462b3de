"""Hold our fits against NIST's certified regressions: python -m benchmarks.nist FOLDER"""

import math
import re
import sys
from pathlib import Path

from methods.engine.fits import fit

DATASETS = {"Norris": "linear", "Pontius": "quadratic", "NoInt1": "origin"}
DIGITS_NEEDED = 9


def agreeing_digits(text: str, model: str) -> float:
    """Of the coefficients and R², the fewest."""
    rows = [line.split() for line in text[text.rindex("Data:") :].splitlines()[1:] if line.strip()]
    found = fit([float(x) for _, x in rows], [float(y) for y, _ in rows], model)
    if not (found and found.r):
        return 0
    ours = {"B0": found.intercept, "B1": found.slope, "B2": found.curvature, "R-Squared": found.r**2}
    certified = re.findall(r"^\s+(B\d|R-Squared)\s+(-?\d\S*)", text, re.MULTILINE)
    return -math.log10(max(1e-16, *(abs(ours[name] / float(value) - 1) for name, value in certified)))


if __name__ == "__main__":
    digits = {
        name: agreeing_digits(Path(sys.argv[1], f"{name}.dat").read_text(), model) for name, model in DATASETS.items()
    }
    for name, count in digits.items():
        print(f"{name} ({DATASETS[name]}): {count:.1f} digits")
    sys.exit(min(digits.values()) < DIGITS_NEEDED)
