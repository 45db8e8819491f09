"""Draws docs/performance.svg from the table of leads in docs/performance.md."""

import math
import sys
from pathlib import Path

DOCS = Path(__file__).resolve().parent.parent / "docs"
LEFT, DECADE, ROW, TOP = 110, 220, 18, 44
DECADES = 2


def leads() -> list[tuple[str, float, float]]:
    """Group, mean lead and least lead, from each row of the first table of groups."""
    lines = (DOCS / "performance.md").read_text().splitlines()
    start = next(i for i, line in enumerate(lines) if line.startswith("| group | families"))
    rows = []
    for line in lines[start + 2 :]:
        if not line.startswith("|"):
            break
        group, _, mean, least, _ = (cell.strip() for cell in line.strip("|").split("|"))
        rows.append((group, float(mean), float(least)))
    return rows


def text(x: float, y: float, words: str, anchor: str = "start") -> str:
    return f'<text x="{x:.0f}" y="{y:.0f}" text-anchor="{anchor}">{words}</text>'


def chart(rows: list[tuple[str, float, float]]) -> str:
    width, bottom = LEFT + DECADES * DECADE + 60, TOP + ROW * len(rows)
    frame = f'width="{width}" height="{bottom + 10}" font-family="sans-serif" font-size="11"'
    parts = [
        f'<svg xmlns="http://www.w3.org/2000/svg" {frame}>',
        '<rect width="100%" height="100%" fill="white"/>',
        text(LEFT, 16, "Times faster than the quickest peer: least (dark) and mean"),
    ]
    for decade in range(DECADES + 1):
        x = LEFT + decade * DECADE
        parts.append(f'<path d="M{x} {TOP - 4}V{bottom}" stroke="#ccc"/>')
        parts.append(text(x, TOP - 9, f"{10**decade:,}", "middle"))
    for index, (group, mean, least) in enumerate(rows):
        y = TOP + index * ROW
        parts.append(text(LEFT - 8, y + 11, group, "end"))
        for lead, colour in ((mean, "#9cc0e4"), (least, "#2f6fb0")):
            length = DECADE * math.log10(lead)
            parts.append(
                f'<rect x="{LEFT + min(length, 0):.0f}" y="{y}" width="{abs(length):.0f}"'
                f' height="{ROW - 4}" fill="{colour}"/>'
            )
        parts.append(text(LEFT + max(DECADE * math.log10(mean), 0) + 4, y + 11, f"{mean:g}"))
    return "\n".join([*parts, "</svg>", ""])


if __name__ == "__main__":
    picture, drawn = DOCS / "performance.svg", chart(leads())
    if sys.argv[1:] != ["--check"]:
        picture.write_text(drawn)
    elif picture.read_text() != drawn:
        sys.exit("docs/performance.svg is stale: run scripts/chart.py")
