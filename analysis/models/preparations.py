from django.db import models

from lims.core.models.parts import ExactField, never_deleted


class Preparation(models.Model):
    """One attempt at making a sample ready for the instrument, and its place in a batch."""

    batch = models.ForeignKey("analysis.Batch", models.PROTECT, related_name="preparations")
    sample = models.ForeignKey("sampling.Sample", models.PROTECT, related_name="preparations")
    removed = models.BooleanField(default=False)

    extracted = models.DateTimeField(null=True)
    extract_ml = ExactField()
    split_pct = ExactField()
    extraction_spike = ExactField()
    injection_spike = ExactField()
    target_spike = ExactField()
    pressurised_kpa = ExactField()

    class Meta:
        triggers = never_deleted()

    def __str__(self) -> str:
        return self.sample.name
