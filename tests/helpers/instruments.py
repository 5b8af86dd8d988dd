"""A pytest plug-in. Sanitizers change how much memory a process takes, and what it is linked to."""

import os

import pytest


def pytest_configure():
    # Rewrites that do not converge are then an error, in every process that a test starts.
    os.environ["TRIVIUM_STRICT"] = "1"


def pytest_runtest_setup(item):
    instrument = os.environ.get("TRIVIUM_INSTRUMENT")
    if instrument and item.get_closest_marker("uninstrumented"):
        pytest.skip("it needs an ordinary build")
    if instrument == "thread" and item.get_closest_marker("interrupts_a_query"):
        pytest.skip("ThreadSanitizer holds a signal back until the thread calls the C library")
    if instrument == "thread" and item.get_closest_marker("recurses_deeply"):
        pytest.skip("ThreadSanitizer keeps the whole stack of each allocation, here gigabytes")
