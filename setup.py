"""Builds the Python package. `make python` gathers it, with its own copy of the libraries."""

import os
import re
import shutil
import subprocess
from pathlib import Path

from setuptools import Distribution, setup
from setuptools.command.build_py import build_py

try:
    from setuptools.command.bdist_wheel import bdist_wheel
except ImportError:
    from wheel.bdist_wheel import bdist_wheel

SCRATCH = Path("build/setuptools")


class BuildWithMake(build_py):  # type: ignore[misc]
    def run(self) -> None:
        if not Path("config.mk").exists():
            subprocess.run(["./configure", "--with-sparse", "--without-mpi", "--without-fortran"],
                           check=True)
        subprocess.run([os.environ.get("MAKE", "make"), f"-j{os.cpu_count() or 1}", "python"],
                       check=True)
        target = Path(self.build_lib, "ritzpack")
        shutil.rmtree(target, ignore_errors=True)
        shutil.copytree("build/python/ritzpack", target,
                        ignore=shutil.ignore_patterns("__pycache__"))


class WithLibraries(Distribution):  # type: ignore[misc]
    def has_ext_modules(self) -> bool:
        return True


class ForAnyPython(bdist_wheel):  # type: ignore[misc]
    """ctypes ties the wheel to its platform, but to no version of Python."""

    def get_tag(self) -> tuple[str, str, str]:
        return "py3", "none", super().get_tag()[2]


SCRATCH.mkdir(parents=True, exist_ok=True)
setup(version=re.findall(r"AC_INIT.*\[([\d.]+)\]", Path("configure.ac").read_text())[0],
      packages=["ritzpack"], package_dir={"": "src/python"}, distclass=WithLibraries,
      cmdclass={"build_py": BuildWithMake, "bdist_wheel": ForAnyPython},
      options={"build": {"build_base": str(SCRATCH)}, "egg_info": {"egg_base": str(SCRATCH)}})
