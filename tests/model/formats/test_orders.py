"""An order that is printed can be typed again."""

from hypothesis import example, given
from hypothesis import strategies as st

from routeproof.model import Network, Variant
from routeproof.model.formats.orders import order_text, parse_orders

NAMES = st.lists(st.text('ab1,+[]" \\\n\x1b\u202eé', min_size=1, max_size=4), min_size=1, max_size=4, unique=True)


@given(NAMES, st.integers(0, 4))
@example(["a", "b", "a+b"], 2)
@example(['["a"', '"b"]'], 0)
def test_whatever_the_names(names, together):
    network = Network("sink", {name: ["sink"] for name in names})
    order = (tuple(names[:together]), *names[together:]) if len(names[:together]) > 1 else tuple(names)
    assert order_text(order).isprintable()
    assert parse_orders([order_text(order)], network, Variant(activation="simultaneous"), {}) == [order]


def test_plain_names_take_the_short_form():
    assert (order_text((("a", "b"), "New York")), order_text(("a,b", "c"))) == ("a+b,New York", '["a,b","c"]')
