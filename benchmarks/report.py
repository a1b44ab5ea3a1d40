"""Tables that print row by row, and the plot of time against size."""


def table(title, rows):
    """Print dicts with the same keys as they come, and return them."""
    print(f"\n{title}\n")
    printed = []
    for row in rows:
        shown = {name: value for name, value in row.items() if not name.startswith("_")}
        widths = [36, *(max(len(name), 9) for name in list(shown)[1:])]
        if not printed:
            _print_line(shown, widths)
        _print_line(map(_cell, shown.values()), widths)
        printed.append(row)
    print()
    return printed


def _print_line(cells, widths):
    first, *rest = cells
    right = (cell.rjust(width) for cell, width in zip(rest, widths[1:], strict=True))
    print(first.ljust(widths[0]), *right, flush=True)


def _cell(value):
    if isinstance(value, float):
        return f"{value:.0f}" if abs(value) >= 1000 else f"{value:.3g}"
    return "-" if value is None else str(value)


def plot(rows, path):
    from matplotlib.figure import Figure

    figure = Figure(figsize=(7, 4.2), layout="constrained")
    axes = figure.subplots()
    for group, marker in zip(dict.fromkeys(row["_group"] for row in rows), "os^Dv", strict=False):
        chosen = [row for row in rows if row["_group"] == group]
        points = [row["_edges"] for row in chosen], [row["seconds"] for row in chosen]
        axes.scatter(*points, marker=marker, s=24, alpha=0.8, label=group)
    sweeps = [row["_edges"] for row in rows], [row["seconds"] / row["sweeps"] for row in rows]
    axes.scatter(*sweeps, marker="_", color="black", label="one sweep")
    axes.set(xscale="log", yscale="log", xlabel="edges", ylabel="seconds for the default call")
    axes.grid(alpha=0.25)
    axes.legend()
    figure.savefig(path, dpi=120)
