from django.shortcuts import get_object_or_404

from analysis.models import Batch


def batch_named(code: str) -> Batch:
    return get_object_or_404(Batch.objects.select_related("version", "created_by"), code=code)
