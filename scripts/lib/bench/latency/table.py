"""The table of lag, for a terminal and as Markdown."""
from .figures import Figures, Row, best_setting, drawback
from .scenes import OURS, Scene

NAME_WIDTH, CELL_WIDTH = 17, 19


def line(name: str, cells: list[str]) -> str:
    return (f"{name:{NAME_WIDTH}}" + " |".join(f"{cell:>{CELL_WIDTH}}" for cell in cells)).rstrip()


def heading() -> str:
    titles = [*OURS, "peer", "peer, best setting"]
    return line("", titles) + "\n" + line("", [f"{'ms':>6}{'fps':>6}{'uneven':>7}"] * len(titles))


def text_row(scene: Scene, row: Row) -> str:
    def cell(figures: Figures) -> str:
        return f"{figures.lag:6.1f}{figures.rate:6.1f}{figures.uneven:6.1f}%"

    best = best_setting(row)
    cells = [cell(row[name]) for name in (*OURS, "peer")] + [f"{cell(row[best])} {best}" if best else "-"]
    name = scene.name if len(scene.name) < NAME_WIDTH else f"{scene.name}\n{'':{NAME_WIDTH}}"
    return line(name, cells)


def markdown(rows: list[tuple[Scene, Row]]) -> str:
    lines = ["| Scene | Peer, ms | Peer's best setting | `auto` | `lowest` | `game` "
             "| Frames a second: peer, `auto`, `lowest` | Uneven frames, %: the same |",
             "|---|--:|--:|--:|--:|--:|--:|--:|"]
    for scene, row in rows:
        best = best_setting(row)
        cost = drawback(row[best], row["peer"]) if best else ""
        compared = [row[name] for name in ("peer", "auto", "lowest")]
        cells = [scene.title, f"{row['peer'].lag:.1f}" + ("" if scene.peer == "DXVK" else f" ({scene.peer})"),
                 f"{row[best].lag:.1f}" + (f", but {cost}" if cost else "") if best else "",
                 *(f"{row[name].lag:.1f}" for name in OURS),
                 ", ".join(f"{figures.rate:.1f}" for figures in compared),
                 ", ".join(f"{figures.uneven:.1f}" for figures in compared)]
        lines.append(f"| {' | '.join(cells)} |")
    return "\n".join(lines)
