from django.db import models

from lims.core.models.parts import ExactField, never_deleted


class Sample(models.Model):
    """A field sample or a control, and what was recorded of it up to its arrival at the bench.

    `code` is the lab's own and unique. `name` is what a batch and its exports call it, such as S01.
    """

    code = models.TextField(unique=True)
    name = models.TextField()
    kind = models.TextField()
    matrix = models.TextField()
    parent = models.ForeignKey("self", models.PROTECT, null=True, related_name="children")

    start = models.DateTimeField(null=True)
    end = models.DateTimeField(null=True)
    volume_m3 = ExactField()
    volume_l = ExactField()
    temperature_c = ExactField()
    pressure_kpa = ExactField()
    moisture_pct = ExactField()
    humidity_pct = ExactField()
    sampling_spike = ExactField()
    final_kpa = ExactField()

    storage_c = ExactField()
    received_kpa = ExactField()
    received_c = ExactField()

    class Meta:
        triggers = never_deleted()

    def __str__(self) -> str:
        return self.code
