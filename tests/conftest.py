import json
import subprocess
import sys

import pytest
from hypothesis import HealthCheck, Phase, settings

from routeproof.search.runtime.session import Options, Session

settings.register_profile(
    "routeproof",
    phases=[Phase.explicit, Phase.generate, Phase.shrink],
    derandomize=True,
    database=None,
    deadline=None,
    suppress_health_check=list(HealthCheck),
)
settings.load_profile("routeproof")


@pytest.fixture(scope="session")
def warm_session():
    """One set of workers for many tests. `with warm_session.using(options)` changes its options."""
    with Session(Options()) as session:
        yield session


@pytest.fixture
def command(tmp_path):
    """Run `routeproof` in the test's own folder, and insist that it prints no traceback."""

    def run(*arguments, **keywords):
        words = [sys.executable, "-m", "routeproof.cli", *map(str, arguments)]
        done = subprocess.run(words, cwd=tmp_path, capture_output=True, encoding="utf-8", **keywords)
        assert "Traceback" not in done.stderr, done.stderr
        done.json = lambda: json.loads(done.stdout)
        return done

    return run
