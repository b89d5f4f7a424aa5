"""Readers for what comes back from HFSS, CST and NEC-2."""

from beamstudio.io.solver_files.import_options import ImportOptions
from beamstudio.io.solver_files.importing import (
    import_solver_data,
    read_pattern,
    read_pattern_with_notes,
)

__all__ = ["ImportOptions", "import_solver_data", "read_pattern", "read_pattern_with_notes"]
