from fastapi.routing import APIRoute

from riada.api.routes import routers
from riada.api.routing import Router


def test_every_route_that_takes_json_reads_it_under_the_limits():
    routes = [
        route for router in routers() for route in router.routes if isinstance(route, APIRoute)
    ]
    with_json = [r for r in routes if r.body_field and "json" in r.body_field.field_info.media_type]
    assert len(with_json) > 40
    assert [r.path for r in with_json if not isinstance(r, Router().route_class)] == []
