"""A proof's report as a LaTeX document, for pdflatex with its default fonts."""

from __future__ import annotations

import re
from collections.abc import Iterator, Sequence
from itertools import groupby

from ..text.escaping import TEX_MATHS, tex_text
from .blocks import (
    Badge,
    Block,
    Bullets,
    Code,
    Entry,
    Facts,
    Line,
    Link,
    Maths,
    Paragraph,
    Piece,
    Report,
    Section,
    Span,
    spans,
)

_PREAMBLE = r"""\documentclass[a4paper]{article}
\usepackage[margin=25mm]{geometry}
\usepackage{amsmath,amssymb}
\usepackage[colorlinks,linkcolor=blue]{hyperref}
\setlength{\parindent}{0pt}
\setlength{\parskip}{0.4em}
\setlength{\emergencystretch}{3em}
% A symbol of several letters, a formula on lines of its own, and a numbered statement with its anchor and label.
\newcommand{\name}[1]{\textsf{#1}}
\newenvironment{formula}{\par\nopagebreak\raggedright\advance\leftskip2em\relpenalty9000
  \binoppenalty9000}{\par}
\newenvironment{entry}[2]{\list{}{\leftmargin3.5em\labelwidth3em\labelsep0.5em\topsep0.2em\parsep0.15em}
  \item[\hypertarget{#1}{\textbf{#2}}\hfill]\raggedright}{\endlist}
\begin{document}"""

_HEADINGS = ("section", "subsection", "subsubsection")


def report_latex(report: Report) -> str:
    title = rf"{{\LARGE\raggedright {tex_text(report.title)}\par}}"
    return "\n\n".join([_PREAMBLE, title, _line(report.lead), *_blocks(report.blocks, 0), r"\end{document}"]) + "\n"


def _blocks(blocks: Sequence[Block], level: int) -> Iterator[str]:
    for block in blocks:
        match block:
            case Section(role="citations"):
                yield rf"{{\small {_line(block.title)}\par}}"
            case Section(role="step"):
                yield "\n".join([rf"{{\small {_line(block.title)}:", *_blocks(block.blocks, level), "}"])
            case Section():
                yield rf"\{_HEADINGS[min(level, 2)]}*{{{_line(block.title)}}}"
                yield from _blocks(block.blocks, level + 1)
            case Entry():
                formula = _formula(block.formula) if block.words else _line(block.formula)
                yield rf"\begin{{entry}}{{{block.anchor}}}{{{block.label}}} {_line(block.words)}" + f"\n{formula}"
                yield from _blocks(block.blocks, level)
                yield r"\end{entry}"
            case Paragraph(role="formula"):
                yield _formula(block.line)
            case Paragraph(role="aside"):
                yield rf"{{\small {_line(block.line)}\par}}"
            case Paragraph():
                yield rf"\emph{{{_line(block.line)}}}" if block.role == "statement" else _line(block.line)
            case Facts():
                yield from (rf"\textbf{{{tex_text(label)}.}} {_line(line)}" for label, line in block.pairs if line)
            case Bullets():
                items = (rf"\item[$\bullet$] {_line(line)}" for line in block.lines)
                yield "\n".join([r"\begin{itemize}\raggedright\itemsep0pt\parskip0pt", *items, r"\end{itemize}"])
            case _:
                raise TypeError(f"a {type(block).__name__} has no LaTeX form")


def _formula(line: Line) -> str:
    return rf"\begin{{formula}}{_line(line)}\end{{formula}}"


def _line(line: Line) -> str:
    return "".join(map(_span, spans(line)))


def _span(span: Span) -> str:
    match span:
        case Link() if span.target.startswith("#"):
            return rf"\hyperlink{{{span.target[1:]}}}{{{tex_text(span.text)}}}"
        case Link() | Badge():
            return tex_text(span.text)
        case Code():
            return rf"\texttt{{{tex_text(span.text)}}}"
        case Maths():
            runs = ((low, " ".join(map(_piece, run))) for low, run in groupby(span.pieces, key=lambda each: each.low))
            return "$" + " ".join(f"_{{{text}}}" if low else text for low, text in runs) + "$"
        case str():
            return tex_text(span)


def _piece(piece: Piece) -> str:
    if piece.kind == "break":
        return r"\relax$\newline$\relax"
    if piece.kind == "word":
        return rf"\text{{{tex_text(piece.text)}}}"
    if piece.kind == "name":
        letter = re.fullmatch(r"([A-Za-z𝕆])([0-9₀]*)(′*)", piece.text)
        if letter is None:
            return rf"\name{{{tex_text(piece.text)}}}"
        index = f"_{{{letter[2].replace('₀', '0')}}}" * bool(letter[2])
        return TEX_MATHS.get(letter[1], letter[1]) + index + "'" * len(letter[3])
    sign = r"\colon" if piece.text == ":" else "".join(TEX_MATHS.get(char, char) for char in piece.text)
    # A line is broken after a connective if it can be.
    return rf"\;{sign}\penalty0\;" if piece.kind == "connective" else sign
