"""What a call returns, how it prints and how it is stored."""

from networkx_terminal_backup._results.certificate import Certificate
from networkx_terminal_backup._results.types import (
    BackupNetwork,
    Comparison,
    FlowPath,
    Multiflow,
    Relaxation,
    cost_ratio,
)

__all__ = [
    "BackupNetwork",
    "Certificate",
    "Comparison",
    "FlowPath",
    "Multiflow",
    "Relaxation",
    "cost_ratio",
]
