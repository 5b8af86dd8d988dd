"""Every server here is one that the test starts, on loopback."""

import contextlib
import os

import pytest
from servers import MockServer, Server


def pytest_configure():
    # A sanitizer's runtime is preloaded for the package. It would hang the browser.
    os.environ.pop("LD_PRELOAD", None)


@pytest.fixture
def started():
    with contextlib.ExitStack() as stack:
        yield stack.enter_context


@pytest.fixture
def serve(started):
    return lambda *flags: started(Server(*flags))


@pytest.fixture
def mock(started):
    return lambda answer: started(MockServer(answer))


@pytest.fixture
def turtle(tmp_path):
    def write(text, name="data.ttl"):
        (tmp_path / name).write_text(f"@prefix : <http://e/> . {text}")
        return tmp_path / name

    return write
