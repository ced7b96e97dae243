"""Compile the hot modules with mypyc, or install them as they are where that is not possible."""

import sys
from pathlib import Path

from setuptools import setup

sys.path.insert(0, str(Path(__file__).parent))

from build_support.extensions import extensions
from build_support.requirements import install_requirements

setup(
    ext_modules=extensions(),
    install_requires=install_requirements(),
    options={"build_ext": {"parallel": True}},
)
