import json

import pytest


@pytest.fixture
def saved(tmp_path):
    def save(content, name="net.json"):
        content = json.dumps(content) if isinstance(content, dict) else content
        (tmp_path / name).write_bytes(content.encode() if isinstance(content, str) else content)
        return tmp_path / name

    return save
