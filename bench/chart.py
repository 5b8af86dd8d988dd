"""Draws the ratios of a benchmark run."""

from __future__ import annotations

import math
from xml.sax.saxutils import escape

WIDTH, LEFT, RIGHT, TOP, LINE = 720, 190, 60, 40, 19
COLOURS = ["#2b6cb0", "#2f855a", "#b7791f"]
TITLE = "Times as fast as the faster peer (logarithmic scale)"


def bar_chart(groups: dict[str, dict[str, float]]) -> str:
    """An SVG picture, with a bar from 1 to each ratio."""
    ratios = [ratio for group in groups.values() for ratio in group.values()]
    least, most = min(1, *ratios), max(10, *ratios)
    height = TOP + LINE * (len(ratios) + len(groups) + 1)

    def x_of(ratio: float) -> float:
        return round(LEFT + (WIDTH - LEFT - RIGHT) * math.log(ratio / least, most / least), 1)

    def text(x: float, y: float, words: str, style: str = "") -> str:
        return f'<text x="{x}" y="{y}" {style}>{escape(words)}</text>'

    parts = [text(LEFT, 20, TITLE, 'font-weight="bold"')]
    for tick in (tick for tick in (1, 3, 10, 30, 100, 300) if tick <= most):
        parts.append(f'<path d="M{x_of(tick)} {TOP}V{height - LINE}" stroke="#ccc"/>')
        parts.append(text(x_of(tick), height - 5, str(tick), 'text-anchor="middle" fill="#666"'))
    y = TOP
    for colour, (group, each) in zip(COLOURS, groups.items(), strict=False):
        y += LINE
        parts.append(text(8, y - 5, group.capitalize(), f'font-weight="bold" fill="{colour}"'))
        for name, ratio in sorted(each.items(), key=lambda item: -item[1]):
            start, end = sorted((x_of(1), x_of(ratio)))
            parts.append(f'<path d="M{start} {y + 8}H{end}" stroke="{colour}" stroke-width="13"/>')
            parts.append(text(LEFT - 8, y + 12, name, 'text-anchor="end"'))
            parts.append(text(end + 5, y + 12, f"{ratio:.{0 if ratio >= 10 else 1}f}"))
            y += LINE
    head = f'width="{WIDTH}" height="{height}" font-family="sans-serif" font-size="12"'
    background = '<rect width="100%" height="100%" fill="white"/>'
    return "\n".join(
        [f'<svg xmlns="http://www.w3.org/2000/svg" {head}>', background, *parts, "</svg>\n"]
    )
