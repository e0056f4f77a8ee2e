"""Every AS's route to one origin, by bgpsimulator. Run by the Python of an environment that has it.

    python bgpsimulator_routes.py FILE ORIGIN

FILE is an uncompressed serial-2 file. bgpsimulator keeps its converted graph beside it, and reuses that.
"""

import json
import sys
import time
from pathlib import Path

from bgpsimulator.as_graphs import ASGraph, CAIDAASGraphJSONConverter
from bgpsimulator.shared import Prefix
from bgpsimulator.simulation_engine import Announcement, SimulationEngine

path, origin, prefix = Path(sys.argv[1]), int(sys.argv[2]), Prefix("1.2.0.0/16")
graph = ASGraph(CAIDAASGraphJSONConverter(path.parent).run(path)[0])
began = time.process_time()
graph[origin].policy.seed_ann(Announcement(prefix, (origin,)))
SimulationEngine(graph).propagate(0, None)
seconds = time.process_time() - began
routes = {one.asn: held.as_path for one in graph if (held := one.policy.local_rib.get(prefix))}
print(json.dumps({"routes": routes, "routing_seconds": seconds}))
