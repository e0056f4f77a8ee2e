"""`check` and `assert_holds` in a real Jupyter kernel, on claims that exist only in its cells."""

import re
import signal
import sys
from types import SimpleNamespace
from xml.etree import ElementTree

import psutil
import pytest
from jupyter_client import KernelManager
from jupyter_client.kernelspec import KernelSpec

DEFINITIONS = '''
import functools
from routeproof.model import equilibria
from routeproof.properties import DELIVERY, Can, Claim
from routeproof.search import assert_holds, check

FEWEST = 1

@functools.cache
def count(network):
    return len(list(equilibria(network)))

def settles(case):
    """Some <b>equilibrium</b> exists."""
    return count(case.network) >= FEWEST

two_rounds = Claim(id="mine", conclusion=Can(DELIVERY, within=2), premise=lambda case: case.network.n > 1)
small = {"max_n": 3, "jobs": 1}
'''


class ThisPython(KernelManager):
    """Whatever kernels the user has installed, and over local sockets rather than ports."""

    kernel_spec = KernelSpec(argv=[sys.executable, "-m", "ipykernel_launcher", "-f", "{connection_file}"])


@pytest.fixture(scope="module")
def kernel(tmp_path_factory):
    folder = tmp_path_factory.mktemp("kernel")
    manager = ThisPython(transport="ipc", connection_file=str(folder / "kernel.json"))
    with pytest.MonkeyPatch.context() as patch:
        patch.setenv("IPYTHONDIR", str(folder))
        manager.start_kernel(cwd=folder)
    client = manager.client()
    try:
        client.start_channels()
        client.wait_for_ready(timeout=120)

        def run(cell):
            messages = []
            reply = client.execute_interactive(cell, timeout=300, output_hook=messages.append)["content"]
            shown = [message["content"]["data"] for message in messages if message["msg_type"] == "execute_result"]
            return SimpleNamespace(shown=shown[0] if shown else {}, error=reply.get("ename"), why=reply.get("evalue"))

        assert run(DEFINITIONS).error is None
        yield SimpleNamespace(run=run, process=psutil.Process(manager.provisioner.pid))
    finally:
        client.stop_channels()
        manager.shutdown_kernel(now=True)


def test_a_refuted_function_shows_its_table_and_its_drawing(kernel):
    shown = kernel.run("check(settles, **small)").shown
    page = ElementTree.fromstring(f"<body>{shown['text/html']}</body>")
    cells = dict(zip(*([cell.text for cell in row] for row in page.iter("tr")), strict=True))
    assert (cells["claim"], cells["verdict"], cells["scope"]) == ("settles", "refuted", "n = 3")
    [drawing] = page.findall(".//{*}svg")
    assert {"a", "b", "r"} <= {text.text for text in drawing.findall(".//{*}text")}
    assert "Some <b>equilibrium</b> exists." in " ".join(page.find("pre").text.split())
    assert re.search(r"settles +refuted", shown["text/plain"])


def test_a_claim_that_holds_shows_a_table_alone(kernel):
    html = kernel.run("assert_holds(two_rounds, **small)").shown["text/html"]
    assert "<td>holds</td>" in html
    assert "<svg" not in html


def test_assert_holds_tells_the_witness_and_sees_a_cell_that_is_run_again(kernel):
    failed = kernel.run("assert_holds(settles, **small)")
    assert failed.error == "AssertionError"
    assert failed.why.startswith("settles is refuted by a minimal witness with 3 nodes and 3 arcs.")
    try:
        assert kernel.run("FEWEST = 0\nassert_holds(settles, **small).verdict").shown == {"text/plain": "'holds'"}
    finally:
        kernel.run("FEWEST = 1")


def test_a_mistake_in_a_cell_is_shown_with_its_instance(kernel):
    failed = kernel.run("def slip(case):\n    return case.start['z']\ncheck(slip, **small)")
    assert failed.error == "InputError"
    assert re.match(r"slip: KeyError: 'z'.*, on {\"sink\"", failed.why)


def test_interrupting_a_cell_ends_its_workers_and_spares_the_kernel(kernel):
    cell = f"""
import os, time
def stuck(case):
    os.kill({kernel.process.pid}, {int(signal.SIGINT)})
    time.sleep(600)
check(stuck, **small)
"""
    assert kernel.run(cell).error == "KeyboardInterrupt"
    assert kernel.process.children() == []
    assert kernel.run("FEWEST").shown == {"text/plain": "1"}
