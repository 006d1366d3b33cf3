"""Settings for hypothesis; and the browser and the servers, for the tests that need them."""

import os

import driving
import pytest
from hypothesis import HealthCheck, settings

pytest.register_assert_rewrite("agreement", "dense", "gestures")
# The same examples in every run, and no test that depends on the time that it takes.
settings.register_profile(
    "seeded", derandomize=True, deadline=None, suppress_health_check=[HealthCheck.too_slow]
)
settings.load_profile("seeded")

SLOWEST = (
    "test_gestures.py",
    "test_explorer.py",
    "test_browser.py",
    "test_serving.py",
    "test_reach.py",
)


def pytest_configure(config):
    config.option.loadscopereorder = False  # pytest-xdist would order files by their count of tests


def pytest_collection_modifyitems(items):
    """The slowest files go first, so that both workers finish at about the same time."""
    ranks = {name: rank for rank, name in enumerate(SLOWEST)}
    items.sort(key=lambda item: ranks.get(item.path.name, len(ranks)))


@pytest.fixture(scope="module")
def browser():
    if not driving.CHROMIUM:
        if os.environ.get("RYDEXPLORE_REQUIRE_BROWSER"):
            raise RuntimeError("The browser tests are required, and chromium is not on the PATH.")
        pytest.skip("chromium is not on the PATH")
    from playwright.sync_api import expect

    expect.set_options(timeout=30_000)
    with driving.chromium() as browser:
        yield browser


@pytest.fixture(scope="module")
def voila():
    with driving.rydexplore(env={"RYDEXPLORE_GRACE": "12"}) as server:
        yield server


@pytest.fixture
def lab():
    """A new one for each test, since JupyterLab keeps the open notebooks and their kernels."""
    options = "--lab", "--folder=notebooks"
    with driving.rydexplore(*options, env={"RYDEXPLORE_GRACE": "12"}) as server:
        yield server


@pytest.fixture
def page(browser):
    page = driving.new_page(browser)
    page.context.grant_permissions(["clipboard-read", "clipboard-write"])
    yield page
    driving.close(page)
