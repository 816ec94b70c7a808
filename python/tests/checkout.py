"""Where the tests find the checkout, and the public data sets beside it."""

import os
from pathlib import Path

ROOT = Path(__file__).resolve().parents[2]
SHARED = ROOT.parent / "shared"
HAS_REAL_DATA = os.access(SHARED / "cases.json", os.R_OK)
