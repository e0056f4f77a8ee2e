"""`strategies.variants` draws weak fairness only when it is named. Our own tests range over every activation rule."""

from typing import get_args

from hypothesis import strategies as st

from routeproof.model.variant import Activation
from routeproof.search import strategies


def every_variant(**fixed):
    return st.one_of(strategies.variants(**{"activation": rule, **fixed}) for rule in get_args(Activation))
