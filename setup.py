"""Compile the kernels: the modules that have a ``.pxd`` file. All else is in ``setup.cfg``."""

import os
from pathlib import Path

from setuptools import Extension, setup
from setuptools.command.build_ext import build_ext
from setuptools.errors import BaseError, CCompilerError

PACKAGE = Path("networkx_terminal_backup")
# Cython's support for memoryviews, built once instead of into every kernel.
SHARED = "networkx_terminal_backup._core.base._cython"
DIRECTIVES = {
    "annotation_typing": False,
    "infer_types": True,
    # Bounds checks stay on. They also catch a negative index, and a view that was never set.
    "initializedcheck": False,
    "wraparound": False,
    "auto_pickle": False,
    "language_level": 3,
}


class BuildKernels(build_ext):
    """Without a working C compiler, nothing is built and the same source runs as it is."""

    def build_extensions(self):
        if not self.can_compile():
            self.warn("No working C compiler or Python headers: the kernels stay uncompiled.")
            self.extensions = self.distribution.ext_modules = []
            return
        from Cython.Build import cythonize

        self.parallel = self.parallel or os.cpu_count()
        translated = cythonize(
            self.extensions,
            build_dir="build/cython",
            compiler_directives=DIRECTIVES,
            shared_utility_qualified_name=SHARED,
            quiet=True,
        )
        sources = {each.name: each.sources for each in translated}
        for each in self.extensions:
            each.sources = sources[each.name]
            if self.compiler.compiler_type == "unix":
                # Fused multiplications would round otherwise than the uncompiled source does.
                each.extra_compile_args = ["-O2", "-g0", "-ffp-contract=off"]
        super().build_extensions()

    def can_compile(self):
        probe = Path(self.build_temp, "probe.c")
        probe.parent.mkdir(parents=True, exist_ok=True)
        probe.write_text("#include <Python.h>\n")
        try:
            self.compiler.compile([str(probe)], output_dir=self.build_temp)
        except (BaseError, CCompilerError):
            return False
        return True


kernels = [
    Extension(".".join(types.with_suffix("").parts), [types.with_suffix(".py").as_posix()])
    for types in sorted(PACKAGE.rglob("*.pxd"))
]
shared = Extension(SHARED, ["build/cython/_cython.c"])
setup(ext_modules=[shared, *kernels], cmdclass={"build_ext": BuildKernels})
