"""Ray for tests. Every cluster here is a `PrivateCluster`: on loopback, with no outside contacts."""

import pytest

from fcp_orpar.backends.cluster import connection
from fcp_orpar.backends.cluster.private import PrivateCluster


@pytest.fixture(scope="session", autouse=True)
def no_outside_ray(tmp_path_factory):
    """Keeps `--backend auto` from joining a cluster that the developer has running."""
    with pytest.MonkeyPatch.context() as patch:
        patch.delenv("RAY_ADDRESS", raising=False)
        patch.setenv("RAY_TMPDIR", str(tmp_path_factory.mktemp("ray")))
        patch.setenv("RAY_USAGE_STATS_ENABLED", "0")
        patch.setenv("RAY_ENABLE_WINDOWS_OR_OSX_CLUSTER", "0")
        yield


@pytest.fixture(scope="session")
def ray_address(no_outside_ray):
    """HOST:PORT of a real cluster of two nodes with one CPU each.

    Its token is named in the environment, so subprocesses can join too.
    """
    connection.disconnect()
    cluster = PrivateCluster([1, 1])
    try:
        with pytest.MonkeyPatch.context() as patch:
            for name, value in cluster.driver_environment.items():
                patch.setenv(name, value)
            yield cluster.address
            connection.disconnect()
    finally:
        cluster.stop()


@pytest.fixture
def free_address(ray_address):
    """That cluster, with none of its CPUs held by idle actors of this process."""
    connection.disconnect()
    return ray_address
