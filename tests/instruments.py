"""A pytest plug-in. Sanitizers change how much memory a process takes, and what it is linked to."""

import os

import pytest


def pytest_runtest_setup(item):
    if item.get_closest_marker("uninstrumented") and os.environ.get("TRIVIUM_INSTRUMENT"):
        pytest.skip("it needs an ordinary build")
