import pytest

from demo import bench
from tests.sampling.conftest import Lab, ago


@pytest.fixture
def lab(people):
    return Lab(people)


@pytest.fixture
def gcms(analyst):
    return bench.instrument(analyst, "MS-1", ago(days=0))
