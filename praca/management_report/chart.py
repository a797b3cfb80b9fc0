"""Reports opened and closed in each month, as SVG. It holds no user's text."""

from praca.management_report.figures import MonthlyReport

ALT = "Reports opened and closed in each of twelve months. The table has the same figures."
ON_PAGE = ("var(--link)", "var(--edge)", "var(--ink)")
IN_PRINT = ("#1a5596", "#8894a0", "#1c2630")
_STEP, _BAR, _BASE, _TALLEST = 80, 32, 170, 125


def trend_chart(report: MonthlyReport, colours: tuple[str, str, str]) -> str:
    *fills, ink = colours
    most = max(max(each["opened"], each["closed"], 1) for each in report.trend)
    parts = [f'<path d="M0 {_BASE}H{12 * _STEP}" stroke="{fills[1]}"/>']
    for side, (name, fill) in enumerate(zip(("opened", "closed"), fills, strict=True)):
        parts.append(f'<rect x="{8 + side * 90}" y="6" width="12" height="12" fill="{fill}"/>')
        parts.append(f'<text x="{50 + side * 90}" y="17">{name.capitalize()}</text>')
        for place, figures in enumerate(report.trend):
            left, height = place * _STEP + 8 + side * _BAR, round(figures[name] / most * _TALLEST)
            top = _BASE - height
            parts.append(
                f'<rect x="{left}" y="{top}" width="{_BAR - 2}" height="{height}" fill="{fill}"/>'
                f'<text x="{left + _BAR // 2 - 1}" y="{top - 4}">{figures[name]}</text>'
            )
    for place, first in enumerate(report.months.firsts):
        parts.append(f'<text x="{place * _STEP + 40}" y="{_BASE + 18}">{first:%Y-%m}</text>')
    return (
        f'<svg xmlns="http://www.w3.org/2000/svg" class="chart" viewBox="0 0 {12 * _STEP} 196" '
        f'role="img" aria-label="{ALT}" font-family="DejaVu Sans, sans-serif" font-size="11" '
        f'text-anchor="middle" fill="{ink}">{"".join(parts)}</svg>'
    )
