"""A report as one HTML page that fetches nothing."""

from __future__ import annotations

from collections.abc import Hashable

from ..drawing.exhibit import Exhibit
from ..drawing.figure import arc_looks, looks_in, node_looks
from ..drawing.frames import path_rows
from ..drawing.placement import text_width
from ..drawing.plots import plot_svg
from ..drawing.svg import frame_svg, template_text
from ..text.escaping import printable
from .blocks import Report, spans


def report_html(report: Report) -> str:
    import jinja2

    environment = jinja2.Environment(
        autoescape=True,
        undefined=jinja2.StrictUndefined,
        trim_blocks=True,
        lstrip_blocks=True,
        keep_trailing_newline=True,
        loader=jinja2.FunctionLoader(template_text),
        finalize=_shown,
    )
    environment.policies["json.dumps_kwargs"] = {"separators": (",", ":"), "ensure_ascii": False}
    helpers = (spans, frame_svg, plot_svg, path_rows, looks_in, stepper_data, kind_of, longest_sentence)
    environment.globals.update({helper.__name__: helper for helper in helpers})  # pyright: ignore
    return environment.get_template("page.html").render(report=report)


def kind_of(value: object) -> str:
    return type(value).__name__


def longest_sentence(exhibit: Exhibit) -> str:
    """The stepper keeps room for it, so that the drawing below does not jump."""
    return max((frame.sentence for frame in exhibit.frames), key=lambda sentence: text_width(sentence, 1))


def _shown(value: object) -> object:
    """Plain text loses its control characters. Markup, a subclass of str, is left alone."""
    return printable(value) if type(value) is str else value


def stepper_data(exhibit: Exhibit) -> dict[str, object]:
    """What stepper.js reads. Frames have much in common, so each is a list of positions in `values`."""
    layout = exhibit.layout
    values: dict[Hashable, int] = {}

    def shared(value: Hashable) -> int:
        return values.setdefault(value, len(values))

    frames = [
        {
            "title": shared(printable(frame.title)),
            "sentence": shared(printable(frame.sentence)),
            "ring": shared(printable(frame.ring_name)),
            "nodes": [shared(" ".join(node_looks(layout, frame, node))) for node in layout.shapes],
            "arcs": [shared(" ".join(looks)) for looks in arc_looks(layout, frame)],
            "paths": [
                shared((printable(believed), printable(real), mistaken))
                for believed, real, mistaken in path_rows(layout.network, frame)
            ],
        }
        for frame in exhibit.frames
    ]
    tracks = [
        {
            "name": printable(track.name),
            "stages": [{"name": printable(name), "frames": list(frames)} for name, frames in track.stages],
            "cycleFrom": track.cycle_from,
        }
        for track in exhibit.tracks
    ]
    return {"values": list(values), "frames": frames, "tracks": tracks}
