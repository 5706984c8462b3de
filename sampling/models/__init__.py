from sampling.models.samples import Sample

__all__ = ["Sample"]
