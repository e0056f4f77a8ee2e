"""A process in PRISM's language, so that a probabilistic model checker can confirm the odds."""

from __future__ import annotations

import json
from collections.abc import Iterator

from .dynamics import Dynamics
from .packet_chain import DELIVERED, EXPIRED, Process

HEADING = "// Packets under uniformly random activation orders, written by routeproof. One step is one round."


def prism_text(dynamics: Dynamics, process: Process) -> str:
    """One variable and one command for each action. A step is a round, and every start is an initial state."""
    chain = all(len(choices) == 1 for choices in process.choices)
    least, most = ("", "") if chain else ("min", "max")
    starts = " | ".join(f"s={start}" for start in process.starts)
    lines = [
        HEADING,
        "// A choice between commands is the adversary's: where on its cycle a packet begins the round.",
        f'//   probability of delivery:  filter(printall, P{least}=? [ F "delivered" ], "init")',
        f'//   expected rounds:          filter(printall, R{most}=? [ F "delivered" ], "init")',
        "dtmc" if chain else "mdp",
        "",
        "module packet",
        f"  s : [0..{len(process.states) - 1}];",
        *_commands(dynamics, process),
        "endmodule",
        "",
        f"init {starts} endinit",
        f'label "delivered" = s={DELIVERED};',
        *(f'label "from_{number}" = s={start};' for number, start in enumerate(process.starts)),
        "",
        'rewards "rounds"',
        f"  s!={DELIVERED} : 1;",
        "endrewards",
    ]
    return "\n".join(lines) + "\n"


def _commands(dynamics: Dynamics, process: Process) -> Iterator[str]:
    for state, choices in enumerate(process.choices):
        yield f"  // {_meaning(dynamics, process, state)}"
        for choice in choices:
            updates = (f"{orders}/{process.orders}:(s'={after})" for after, orders in process.actions[choice])
            yield f"  [] s={state} -> {' + '.join(updates)};"


def _meaning(dynamics: Dynamics, process: Process, state: int) -> str:
    """Names are written as JSON, so that none can end the comment."""
    if state in (DELIVERED, EXPIRED):
        return "delivered" if state == DELIVERED else "lost to a time to live"
    control, packets = process.states[state]
    places = (json.dumps([dynamics.names[place % dynamics.network.n] for place in places]) for places in packets)
    start = f"from_{process.starts.index(state)}: " if state in process.starts else ""
    return f"{start}at {' and '.join(places)}, clear {json.dumps(dynamics.clear(control))}"
