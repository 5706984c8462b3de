from django.db import models
from django.urls import reverse

from lims.core.models.parts import ExactField, append_only, never_deleted
from lims.core.plain.text import Text, say

EVENTS = {
    "issued": say("Issued"),
    "unissued": say("Taken to the field without being issued"),
    "left": say("Left at its point"),
    "collected": say("Collected from its point"),
    "handed": say("Handed over"),
    "overridden": say("Moved by a QA officer"),
    "receipt": say("Receipt"),
    "stored": say("Stored"),
    "taken": say("Taken from storage"),
    "disposed": say("Disposed of"),
    "cancelled": say("Cancelled"),
    "reinstated": say("Reinstated"),
    "voided": say("Voided a storage entry"),
}
OFFERED, CONFIRMED, DECLINED = "offered", "confirmed", "declined"
HANDOVER_STATES = {
    OFFERED: say("Waiting for the receiver"),
    CONFIRMED: say("Confirmed by both"),
    DECLINED: say("Called off"),
}


class StoragePlace(models.Model):
    name = models.TextField(unique=True)
    warmest_c = ExactField()

    class Meta:
        triggers = append_only()

    def __str__(self) -> str:
        return self.name


class Handover(models.Model):
    code = models.TextField(unique=True)
    giver = models.ForeignKey("core.User", models.PROTECT, related_name="+")
    receiver = models.ForeignKey("core.User", models.PROTECT, related_name="+")
    samples = models.ManyToManyField("sampling.Sample", related_name="handovers")
    note = models.TextField(default="")
    state = models.TextField(default=OFFERED, db_index=True)
    offered_at = models.DateTimeField(auto_now_add=True)
    answered_at = models.DateTimeField(null=True)

    class Meta:
        triggers = never_deleted()

    def __str__(self) -> str:
        return self.code

    def get_absolute_url(self) -> str:
        return reverse("handover", args=[self.pk])

    @property
    def state_label(self) -> Text:
        return HANDOVER_STATES[self.state]


class CustodyEvent(models.Model):
    """A link in a sample's chain. Each starts from where the one before it ended: a person, a place, or its point."""

    sample = models.ForeignKey("sampling.Sample", models.PROTECT, related_name="custody", db_index=False)
    number = models.PositiveIntegerField()
    kind = models.TextField()
    giver = models.ForeignKey("core.User", models.PROTECT, null=True, related_name="+")
    holder = models.ForeignKey("core.User", models.PROTECT, null=True, related_name="+")
    place = models.ForeignKey(StoragePlace, models.PROTECT, null=True, related_name="+")
    handover = models.ForeignKey(Handover, models.PROTECT, null=True, related_name="+")
    details = models.JSONField(default=dict)
    note = models.TextField(default="")
    recorded_by = models.ForeignKey("core.User", models.PROTECT, related_name="+")
    at = models.DateTimeField()

    class Meta:
        ordering = ["number"]
        constraints = [models.UniqueConstraint(fields=["sample", "number"], name="one_custody_event_of_a_number")]
        triggers = append_only()

    def __str__(self) -> str:
        return f"{self.sample} {self.number}"

    @property
    def label(self) -> Text:
        return EVENTS[self.kind]
