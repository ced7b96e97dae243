"""setuptools' build backend, which asks for the compiler only when it will be used.

mypy depends on extension modules, which a machine without a C compiler may be unable to install.
"""

from setuptools import build_meta
from setuptools.build_meta import *  # noqa: F403

from build_support.requirements import build_requirements


def get_requires_for_build_wheel(
    config_settings: dict[str, str | list[str] | None] | None = None,
) -> list[str]:
    return [*build_meta.get_requires_for_build_wheel(config_settings), *build_requirements()]
