from functools import lru_cache

from django.db import models

from lims.core.models.parts import append_only
from methods.engine.definitions import read_method
from methods.engine.method import Method


@lru_cache(maxsize=256)
def _parsed(definition: str) -> Method:
    return read_method(definition.encode(), "method.toml")


class VersionManager(models.Manager["MethodVersion"]):
    def current(self) -> list["MethodVersion"]:
        latest = self.order_by("method_id", "-number").distinct("method_id")
        return sorted(latest, key=lambda version: (version.is_own, version.method.draft))

    def latest_of(self, method_id: str) -> "MethodVersion | None":
        return self.filter(method_id=method_id).order_by("number").last()


class MethodVersion(models.Model):
    """A method as it was when loaded. `definition` stands alone, so a later change to its base cannot reach it."""

    method_id = models.TextField()
    number = models.PositiveIntegerField()
    digest = models.CharField(max_length=64, db_index=True)
    definition = models.TextField()
    base = models.ForeignKey("self", models.PROTECT, null=True, related_name="+")
    source = models.ForeignKey("core.StoredFile", models.PROTECT, null=True, related_name="+")
    loaded_by = models.ForeignKey("core.User", models.PROTECT, null=True, related_name="+")
    loaded_at = models.DateTimeField(auto_now_add=True)

    objects = VersionManager()

    class Meta:
        constraints = [models.UniqueConstraint(fields=["method_id", "number"], name="one_version_of_a_number")]
        triggers = append_only()

    def __str__(self) -> str:
        return f"{self.method_id} v{self.number}"

    @property
    def method(self) -> Method:
        return _parsed(self.definition)

    @property
    def family(self) -> str:
        """The method that a chain of variants starts from. They all share its media."""
        return self.base.family if self.base else self.method_id

    @property
    def label(self) -> str:
        return f"{self.method.title} · {self.method_id if self.is_own else self.method.standard}"

    @property
    def is_own(self) -> bool:
        return self.source_id is not None
