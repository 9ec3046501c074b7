"""The schemas and the programs agree, on what goes in and on what the command line prints."""

import json

import pytest

from contract import validator
from jobs import IDEAL, job
from support import phases
from support.cli import deltaf, insertion, species

TABLE = {"type": "table", "r": [0, 1, 2], "u": [5, 0, 0]}
MOLTEN = phases.coexistence("fcc", "liquid", particles=108, temperature=1)
CAVITY = {"system": IDEAL}


def fluid(**changes):
    return {"system": insertion(64, 2, density=0.3, **changes)}


def mixture(*amounts):
    return fluid(fluid=[{"species": species(str(i)), **own} for i, own in enumerate(amounts)],
                 solute="0")


def scan(**values):
    return {"job": CAVITY, "vary": {"max_seconds": {"from": 1, "to": 2, **values}}}


# Each pair lies on the two sides of one rule.
TAKEN_AND_REFUSED = [
    (fluid(potential=TABLE), fluid(potential={**TABLE, "r": [0, 2], "u": [5, 0]})),
    (fluid(potential=TABLE), fluid(potential={**TABLE, "r": [-1, 1, 2]})),
    (fluid(potential={"type": "mie", "n": 50, "m": 49}),
     fluid(potential={"type": "mie", "n": 50, "m": 49.5})),
    (fluid(start="auto"), fluid(start="liquid")),
    (mixture({}), mixture({}, {})),
    (mixture({"fraction": 0.5}, {"fraction": 0.5}), mixture({"count": 5}, {"fraction": 0.5})),
    (fluid(fluid=species("x" * 60)), fluid(fluid=species("x" * 61))),
    ({**fluid(), "samples": 10**10}, {**fluid(), "samples": 10**10 + 1}),
    ({**fluid(), "map": {"type": "auto"}}, {**fluid(), "map": {}}),
    ({**fluid(), "map": {"type": "psi_star"}},
     {**fluid(), "map": {"type": "psi_star", "r": [0, 1]}}),
    ({**fluid(), "sampling": {"origins": "many"}}, {**CAVITY, "sampling": {"origins": "many"}}),
    ({**fluid(), "sampling": {"origins": "auto"}, "stages": 2},
     {**fluid(), "sampling": {"origins": "many"}, "stages": 2}),
    *(({**whole, "sampling": {"origins": "auto"}}, {**whole, "sampling": {"origins": "many"}})
      for whole in (phases.FLUID, phases.ARGON)),
    ({**phases.FLUID, "sampling": {}}, {**phases.FLUID, "sampling": {"stages_if_needed": False}}),
    ({**phases.CRYSTAL, "map": "identity"}, {**phases.FLUID, "map": "identity"}),
    ({**MOLTEN, "map": "identity"}, {**phases.ARGON, "map": {"type": "identity"}}),
    *(tuple({"system": {"type": "work", "forward": [1], "unit": "kJ/mol", "temperature": kelvin}}
            for kelvin in pair) for pair in ((1e9, 2e9), (1e-9, 1e-10))),
    (scan(step=1), scan(step=0)),
    (scan(count=2, spacing="log"), scan(step=1, spacing="log")),
]


def test_the_schemas_take_what_the_service_takes(idle):
    for pair in TAKEN_AND_REFUSED:
        for document, status in zip(pair, (200, 422), strict=True):
            schema = "scan.schema.json#/$defs/request" if "vary" in document else "job.schema.json"
            idle.post("/v1/validate", document).expect(status)
            assert validator(schema).is_valid(document) == (status == 200), document


@pytest.mark.parametrize("document, options, schema", [
    (job(), ["--plots"], "result"),
    (phases.ARGON, ["--plots"], "result"),
    ([job(), job()], ["--plots"], "scan"),
    ({"job": job(), "vary": {"seed": [1, 2]}}, ["--results", "--figures", "all"], "scan"),
])
def test_the_command_line_prints_what_the_schemas_describe(real, document, options, schema):
    for command in ["run"], ["submit", "--wait", "--url", real.url]:
        done = deltaf(*command, "-", "--json", *options, text=json.dumps(document))
        printed = json.loads(done.stdout)
        validator(f"{schema}.schema.json").validate(printed)
        if schema == "result":
            validator("plots.schema.json").validate(printed["plots"])
