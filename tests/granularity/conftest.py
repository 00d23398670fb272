from pathlib import Path

import pytest

from fcp_orpar import Program


@pytest.fixture(scope="session")
def examples_path():
    return Path(__file__).with_name("programs.pl")


@pytest.fixture(scope="session")
def examples(examples_path):
    return Program.from_file(examples_path, workers=1)
