"""Tables for a notebook. All text is escaped, and hidden from MathJax."""

from __future__ import annotations

import html
import math
from collections.abc import Iterable, Iterator, Mapping, Sequence
from typing import Any

MOST_ROWS = 200
SYMBOLS = {"sigma": "σ", "epsilon": "ε"}
UNITS = {"sigma": " Å", "epsilon": " K", "cutoff": " Å", "temperature": " K", "box_length": " Å",
         "pressure": " MPa", "density": " Å⁻³", "radius_from": " Å", "radius_to": " Å",
         "henry_constant": " MPa", "solvation_free_energy": " kJ/mol",
         "densities": " Å⁻³", "mass_densities": " g/cm³", "lattice_constant": " Å"}
IN_ANY_UNITS = {"entropy": " k", **dict.fromkeys(
    ("free_energy", "excess_free_energy", "chemical_potential", "excess_chemical_potential",
     "energy", "latent_heat"), " kT")}
HEADLINES = {"phase": "excess F/N", "coexistence": "μ"}
FOUND_SYMBOLS = {"temperature": "T", "pressure": "p", "pressure_over_kt": "βp"}
LONG_FIELDS = ("forward", "reverse", "files", "edges", "experiment", "windows")


def with_error(value: float | None, error: float | None) -> str:
    """Rounded to two digits of the error."""
    if value is None:
        return "–"
    if error is None or not 1e-12 < error < 1e5:
        return f"{value:.6g}" + ("" if error is None else f" ± {error:.2g}")
    decimals = max(0, 1 - math.floor(math.log10(error)))
    return f"{value:.{decimals}f} ± {error:.{decimals}f}"


def measured(value: float | None, error: float | None) -> str:
    """A figure that was given has no error but that of rounding."""
    given = value is not None and error is not None and error <= 1e-9 * abs(value)
    return with_error(value, None if given else error)


def words(value: Any, units: Mapping[str, str], key: str = "") -> str:
    if isinstance(value, Mapping):
        return ", ".join(words(member, units) if name in ("type", "name", "species", "sites")
                         else f"{SYMBOLS.get(name, name)} = {words(member, units, name)}"
                         for name, member in value.items())
    if isinstance(value, list):
        return "; ".join(words(entry, units) for entry in value[:8]) + " …" * (len(value) > 8)
    if isinstance(value, (int, float)) and not isinstance(value, bool):
        return (f"{value:.6g}" if isinstance(value, float) else str(value)) + units.get(key, "")
    return "" if value is None else str(value)


def table(rows: Iterable[Sequence[str]], heading: Sequence[str] = ()) -> str:
    def line(cells: Sequence[str], tag: str) -> str:
        return "<tr>" + "".join(f'<{tag} style="text-align: left">{html.escape(cell)}</{tag}>'
                                for cell in cells) + "</tr>"

    head = f"<thead>{line(heading, 'th')}</thead>" if heading else ""
    body = "".join(line(cells, "td") for cells in rows)
    return f'<table class="tex2jax_ignore mathjax_ignore">{head}<tbody>{body}</tbody></table>'


def estimate(figures: Mapping[str, Any], unit: str) -> str:
    return f"{with_error(figures['delta_f'], figures['error'])} {unit}"


def twins(part: Mapping[str, Any], keys: Iterable[str],
          units: Mapping[str, str]) -> Iterator[tuple[str, str]]:
    for key in keys:
        value, error = part.get(key), part.get(f"{key}_error", [])
        if value is not None and f"{key}_error" in part:
            pairs = zip(value, error) if isinstance(value, list) else [(value, error)]
            text = "; ".join(measured(*pair) for pair in pairs)
            yield key.replace("_", " "), text + units.get(key, "")


def phase_lines(result: Mapping[str, Any], units: Mapping[str, str]) -> Iterator[Sequence[str]]:
    """The energies and entropy are those of one particle."""
    for phase in result.get("phases") or filter(None, [result.get("phase")]):
        for label, text in twins(phase, phase, {**units, **IN_ANY_UNITS}):
            yield f"{phase['name']}: {label.replace('entropy', 'excess entropy')}", text


def combination_lines(result: Mapping[str, Any]) -> Iterator[Sequence[str]]:
    for leg in result.get("legs", ()):
        yield f"{'+' if leg['sign'] > 0 else '−'} {leg['name']}", estimate(leg, "kT")
    yield from ((key, estimate(result[key], "kT")) for key in ("boresch", "binding")
                if key in result)
    if "nodes" in result:
        yield "χ²", f"{result['chi_squared']:.4g} for {result['degrees_of_freedom']} cycles"
    for node in result.get("nodes", ()):
        text = with_error(node["value"], node["value_error"])
        yield node["name"], f"{text} {result['unit'] or ''}".rstrip()
    keys = "position", "free_energy", "free_energy_error"
    for position, value, error in zip(*(result.get("profile", {}).get(key, ()) for key in keys)):
        yield f"at {position:.5g}", f"{with_error(value, error)} kT"


def result_lines(result: Mapping[str, Any]) -> Iterator[Sequence[str]]:
    job, physical = result.get("job") or {}, result.get("physical")
    units = {**UNITS, "mass_density": " g/cm³"} if job.get("units") == "angstrom_kelvin" else {}
    if job.get("name"):
        yield "name", job["name"]
    kind, point = job.get("system", {}).get("type"), result.get("coexistence") or {}
    yield from twins(point, point, {**units, **IN_ANY_UNITS})
    molar = point.get("physical", {}).get("kj_per_mol", {})
    yield from (("", text) for _, text in twins(molar, molar, dict.fromkeys(molar, " kJ/mol")))
    if "nodes" in result or "profile" in result:
        physical = None
    else:
        yield HEADLINES.get(kind, "ΔF"), estimate(result, "kT")
    for key, unit in (("kj_per_mol", "kJ/mol"), ("kcal_per_mol", "kcal/mol")) if physical else ():
        yield "", estimate(result["physical"][key], unit)
    yield "verdict", result["verdict"] + " so far: the job has not finished" * (not result["final"])
    yield from ((key.upper(), estimate(result[key], "kT"))
                for key in ("mbar", "ti") if result.get(key))
    yield from ((key, words(result[key], {}))
                for key in ("from", "to", "exact", "overlap", "convergence")
                if result.get(key) is not None)
    yield from twins(result, result, units)
    yield from combination_lines(result)
    yield from phase_lines(result, units)
    for state in () if kind in HEADLINES else result.get("states") or ():
        for label, text in twins(state, ("pressure", "density", "mass_density"), units):
            yield f"state {state['state']}: {label}", text
    for key, value in job.get("system", {}).items():
        if key not in LONG_FIELDS and value != "auto":
            yield key.replace("_", " "), words(value, units, key)
    yield from (("file", entry["name"])
                for entry in (result.get("inputs") or [])[:8] if entry["name"])
    if result.get("passed_over"):
        yield f"passed over ({len(result['passed_over'])})", words(result["passed_over"], {})
    yield from ((f"warning: {warning['code']}", warning["message"])
                for warning in result["warnings"])


def result_table(result: Mapping[str, Any]) -> str:
    return table(result_lines(result))


def found_text(found: Mapping[str, Any]) -> str:
    """Of a record's `found`."""
    figure = with_error(found["value"], found["error"])
    return f"{FOUND_SYMBOLS[found['quantity']]} = {figure} {found['unit'] or ''}".rstrip()


def listed(record: Mapping[str, Any]) -> dict[str, Any]:
    """What a list of jobs shows of one. A daemon of an older version gives no `found`."""
    found = record.get("found")
    return {**{key: record[key] for key in ("id", "name", "state")},
            **{key: None if found else record[key] for key in ("delta_f", "error")},
            "found": found and found_text(found),
            **{key: record[key] for key in ("verdict", "owner", "created")}}


def headline_symbol(columns: Iterable[str]) -> str:
    """What delta_f stands for in a row with these columns."""
    kinds = {column.partition(".")[0] for column in columns}
    return next((symbol for kind, symbol in HEADLINES.items() if kind in kinds), "ΔF")


def rows_table(rows: Sequence[Mapping[str, Any]]) -> str:
    """A figure and its error share a cell."""
    filled = {key for row in rows for key in row if row[key] is not None}
    present = dict.fromkeys(key for row in rows for key in row if key in filled)
    errors = {key: "error" if key == "delta_f" else f"{key}_error" for key in present}
    keys = [key for key in present if key not in errors.values()]
    lines = [[measured(row.get(key), row.get(errors[key])) if errors[key] in present
              else words(row.get(key), {}) for key in keys] for row in rows[:MOST_ROWS]]
    more = [[f"{len(rows) - MOST_ROWS} more"]] * (len(rows) > MOST_ROWS)
    headline = f"{headline_symbol(keys)} (kT)"
    return table(lines + more, [headline if key == "delta_f" else key for key in keys])
