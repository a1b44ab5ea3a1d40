"""Pictures of results. Matplotlib is imported only when one is drawn."""

from networkx_terminal_backup._drawing.draw import draw_terminal_backup

__all__ = ["draw_terminal_backup"]
