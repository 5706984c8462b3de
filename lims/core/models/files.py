from django.db import models

from lims.core.models.parts import append_only


class StoredFile(models.Model):
    sha256 = models.CharField(max_length=64, primary_key=True)
    size = models.BigIntegerField()

    class Meta:
        triggers = append_only()

    def __str__(self) -> str:
        return self.sha256
