"""Find the extensions, built in place, that no longer match their source."""

import importlib.machinery
import re

SUFFIX = importlib.machinery.EXTENSION_SUFFIXES[0]
# Cython's own support code, which has no source here.
SHARED = "_cython"


def _declarations(types):
    """A ``.pxd`` file and all that it cimports, at any depth."""
    found = [types]
    for each in found:
        for dots, name in re.findall(r"^from (\.+)(\S+) cimport", each.read_text("utf-8"), re.M):
            other = each.parents[len(dots) - 1].joinpath(*name.split(".")).with_suffix(".pxd")
            if other not in found:
                found.append(other)
    return found


def faults(package):
    """An extension hides its source from ``import``, also after that has changed or gone."""
    built = set(package.rglob(f"*{SUFFIX}"))
    kernels = {types.with_suffix(SUFFIX): types for types in sorted(package.rglob("*.pxd"))}
    for extension in sorted(built - kernels.keys()):
        if extension.name != SHARED + SUFFIX:
            yield f"{extension} is left over from a former kernel. Delete it."
    remedy = "Run 'pip install -e .' again."
    for extension, types in kernels.items() if built else ():
        if extension not in built:
            yield f"{types.with_suffix('.py')} is not compiled, but other kernels are. {remedy}"
            continue
        for source in types.with_suffix(".py"), *_declarations(types):
            if source.stat().st_mtime > extension.stat().st_mtime:
                yield f"{source} has changed since {extension.name} was compiled. {remedy}"
