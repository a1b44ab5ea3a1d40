"""What NetworkX needs to know about the ``terminal_backup_igraph`` backend.

NetworkX loads this module halfway through its own import, so it must import nothing
and must stay outside the package, which imports NetworkX.
"""


def get_info() -> dict[str, object]:
    """Describe the backend for the ``networkx.backend_info`` entry point."""
    return {
        "backend_name": "terminal_backup_igraph",
        "project": "networkx-terminal-backup",
        "package": "networkx_terminal_backup",
        "short_summary": "Terminal backup networks on NetworkX and igraph graphs.",
        "functions": {
            "terminal_backup": {},
            "min_cost_multiflow": {},
            "maximum_multiflow": {},
            "is_terminal_backup": {},
        },
    }
