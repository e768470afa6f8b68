import pytest

from tests.system.site import PROXIES, Site


# The kind of socket matters only when it is opened, so test_outage.py covers the Unix sockets.
@pytest.fixture(scope="session", params=("asyncio-tcp", "libmilter-tcp", *PROXIES))
def running_site(request, tmp_path_factory):
    with Site(request.param, tmp_path_factory.mktemp(request.param)) as site:
        yield site


@pytest.fixture
def site(running_site):
    """Each way of joining Gatepost to Postfix in turn. Tests share it, and its DNS cache: use a domain of your own."""
    running_site.delivered()
    yield running_site
    print(running_site.gatepost.log()[-3000:], running_site.server.log()[-3000:], sep="\n")  # shown on a failure
