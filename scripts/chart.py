"""Draws docs/performance.svg from the table of leads in docs/performance.md."""

import math
import sys
from pathlib import Path

DOCS = Path(__file__).resolve().parent.parent / "docs"
LEFT, DECADE, ROW, TOP = 250, 110, 13, 44
DECADES = 4
COLOURS = ["#2f6fb0", "#d9822b"]


def leads() -> list[tuple[str, str, float]]:
    """Group, family and lead, from each row of the table whose last column is `lead`."""
    lines = (DOCS / "performance.md").read_text().splitlines()
    start = next(i for i, line in enumerate(lines) if line.startswith("| group | family"))
    rows = []
    for line in lines[start + 2 :]:
        if not line.startswith("|"):
            break
        group, family, *_, lead = (cell.strip() for cell in line.strip("|").split("|"))
        rows.append((group, family, float(lead.lstrip(">").replace(",", ""))))
    return rows


def text(x: float, y: float, words: str, anchor: str = "start") -> str:
    return f'<text x="{x:.0f}" y="{y:.0f}" text-anchor="{anchor}">{words}</text>'


def chart(rows: list[tuple[str, str, float]]) -> str:
    width, bottom = LEFT + DECADES * DECADE + 60, TOP + ROW * len(rows)
    frame = f'width="{width}" height="{bottom + 10}" font-family="sans-serif" font-size="11"'
    parts = [
        f'<svg xmlns="http://www.w3.org/2000/svg" {frame}>',
        '<rect width="100%" height="100%" fill="white"/>',
        text(LEFT, 16, "Times faster than FLINT (or Singular), one thread"),
    ]
    for decade in range(DECADES + 1):
        x = LEFT + decade * DECADE
        parts.append(f'<path d="M{x} {TOP - 4}V{bottom}" stroke="#ccc"/>')
        parts.append(text(x, TOP - 9, f"{10**decade:,}", "middle"))
    groups = list(dict.fromkeys(group for group, _, _ in rows))
    for index, (group, family, lead) in enumerate(rows):
        y, length = TOP + index * ROW, DECADE * min(math.log10(lead), DECADES)
        if index == 0 or rows[index - 1][0] != group:
            parts.append(text(8, y + 9, group))
        parts.append(text(LEFT - 8, y + 9, family, "end"))
        parts.append(
            f'<rect x="{LEFT + min(length, 0):.0f}" y="{y}" width="{abs(length):.0f}"'
            f' height="{ROW - 3}" fill="{COLOURS[groups.index(group) % 2]}"/>'
        )
        label = f"{lead:.1f}" if lead < 10 else f"{lead:,.0f}"
        parts.append(text(LEFT + max(length, 0) + 4, y + 9, label))
    return "\n".join([*parts, "</svg>", ""])


if __name__ == "__main__":
    picture, drawn = DOCS / "performance.svg", chart(leads())
    if sys.argv[1:] != ["--check"]:
        picture.write_text(drawn)
    elif picture.read_text() != drawn:
        sys.exit("docs/performance.svg is stale: run scripts/chart.py")
