"""The commands of docs/proof-tutorial.md print what it shows, and examples/my_lemma.py meets its verdicts."""

import re
import shlex
from pathlib import Path

from routeproof.search import check

ROOT = Path(__file__).parents[1]
PAGE = (ROOT / "docs" / "proof-tutorial.md").read_text(encoding="utf-8")


def test_the_commands(command, tmp_path):
    for name, code in re.findall(r"```python\n# (\S+)\n(.*?)```", PAGE, flags=re.DOTALL):
        (tmp_path / name).write_text(code, encoding="utf-8")
    shown = re.findall(r"^\$ routeproof (.*)\n((?:[^$`].*\n)*)", PAGE, flags=re.MULTILINE)
    for (line, output), code in zip(shown, (1, 0, 0, 3, 0, 1), strict=True):
        done = command(*shlex.split(line), *["--jobs", "1"] * line.startswith("check"))
        missing = [each for each in output.splitlines() if each not in done.stdout]
        assert (done.returncode, missing) == (code, []), (line, done.stdout, done.stderr)


def test_the_example_and_the_reference():
    unique = check(f"{ROOT / 'examples' / 'my_lemma.py'}:stable_is_unique", jobs=1)
    assert (unique.verdict, unique.max_n, unique.minimal) == ("refuted", 3, True)
    [code] = re.findall(r"```python\n(.*?)```", (ROOT / "docs" / "logic.md").read_text("utf-8"), re.DOTALL)
    theorem = code[code.index("@theorem") : code.index("\n\n\nassert")]
    assert theorem in (ROOT / "examples" / "my_lemma.py").read_text("utf-8")
    exec(code, {"__name__": "reference"})
