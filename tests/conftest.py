from tests.ray_fixtures import no_outside_ray, ray_address  # noqa: F401
