from analysis.models.batches import Batch, Upload
from analysis.models.injections import Injection, Peak
from analysis.models.preparations import Preparation

__all__ = ["Batch", "Injection", "Peak", "Preparation", "Upload"]
