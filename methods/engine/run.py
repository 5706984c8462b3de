"""The order of a batch's injections: what each one ran under."""

from collections.abc import Iterable
from datetime import datetime

from methods.engine.batch import Batch, Injection


class Run:
    def __init__(self, batch: Batch) -> None:
        used = [injection for injection in batch.injections if injection.role != "unused"]
        self.injections = sorted(used, key=lambda injection: injection.acquired or datetime.min)
        self.tune_of: dict[str, Injection | None] = {}
        self.check_of: dict[str, Injection | None] = {}
        self._of_sample: dict[str, list[Injection]] = {}
        self._with_role: dict[tuple[str, ...], list[Injection]] = {}
        tune = check = None
        for injection in self.injections:
            self.tune_of[injection.name], self.check_of[injection.name] = tune, check
            if injection.role == "tune":
                tune = injection
            elif injection.role in ("check", "calibration"):
                check = injection
            else:
                self._of_sample.setdefault(injection.sample, []).append(injection)

    def with_role(self, *roles: str) -> list[Injection]:
        if roles not in self._with_role:
            self._with_role[roles] = [injection for injection in self.injections if injection.role in roles]
        return self._with_role[roles]

    def of_sample(self, code: str) -> list[Injection]:
        return self._of_sample.get(code, [])

    def under(self, control: Injection) -> list[Injection]:
        """The injections that a tune or check answers for. Where a time is unknown, it may have been any."""
        governing = self.tune_of if control.role == "tune" else self.check_of
        return [
            injection
            for injection in self.with_role("sample", "calibration")
            if governing[injection.name] is control or not (injection.acquired and control.acquired)
        ]


def names(injections: Iterable[Injection]) -> set[str]:
    return {injection.name for injection in injections}
