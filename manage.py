#!/usr/bin/env python
"""Django's own commands, such as `makemigrations`, against the lab in LIMS_DATA_DIR (default: a scratch one)."""

import os
import sys
import tempfile
from pathlib import Path

from django.core.management import execute_from_command_line

from lims.runtime.lab import open_lab

if __name__ == "__main__":
    with tempfile.TemporaryDirectory() as scratch, open_lab(Path(os.environ.get("LIMS_DATA_DIR", scratch))):
        execute_from_command_line(sys.argv)
