from lims.core.models.files import StoredFile
from lims.core.models.jobs import Job
from lims.core.models.lab import Counter, Lab
from lims.core.models.ledger import LedgerEntry
from lims.core.models.users import User

__all__ = ["Counter", "Job", "Lab", "LedgerEntry", "StoredFile", "User"]
