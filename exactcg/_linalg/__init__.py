"""Exact linear algebra on plain integer arrays. Nothing here knows about groups."""

import numpy as np

# glibc hands freed memory back to the system, and faults it in again, until it has once freed a
# large block. The temporaries of a basis would otherwise cost a tenth of its time. The block
# is never touched, and other allocators take no notice.
np.empty(16_000_000, dtype=np.uint8)
