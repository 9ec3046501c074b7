"""Making jobs: the examples, the form and the schema behind it."""

import json
import subprocess

import jsonschema
import pytest

from samples import assert_shows, cavity
from support.daemon import ROOT

SCHEMA = json.loads((ROOT / "schema/job.schema.json").read_text())


def without_seed(job):
    return {key: value for key, value in job.items() if key != "seed"}


def test_an_empty_service_offers_the_examples(page, launch):
    daemon = launch(workers=0)
    examples = [json.loads(path.read_text())
                for path in sorted((ROOT / "schema/examples").glob("*.json"))]
    page.open(daemon)
    page.read("article")
    assert page.texts("article h3") == [job["name"] for job in examples]
    page.click("Run")
    page.read("h1", examples[0]["name"])
    assert without_seed(daemon.record("1")["job"]) == without_seed(
        daemon.post("/v1/validate", examples[0]).json["job"])


def test_mend_a_mistake_submit_and_watch(page, daemon):
    page.refusals = ["422"]
    page.open(daemon, "/new")
    page.choose("preset", "Cavity in an ideal gas")
    page.type("system.radius_to", "50")
    sent = json.loads(page.find("[name=json]").get_property("value"))
    detail = daemon.post("/v1/validate", sent).expect(422).json["detail"]
    shown = page.read("[name='system.radius_to'][aria-invalid=true] + .problem", "50")
    assert "radius_to" in detail and shown == detail.replace("radius_to", "“Radius to”")
    page.read("#help", "The cavity's radius in state 1")
    page.type("system.radius_to", "7.5")
    page.type("samples", "1e3")
    page.type("name", "Ann's \"$HOME\"")
    page.read("#outcome", "Ready")
    assert page.texts("[aria-invalid=true]") == []
    command = page.read("pre")
    page.find("[name=name]").send_keys("\n")

    page.read(".state", "succeeded")
    assert_shows(page.read(".answer span"), daemon.result("1"))
    job = daemon.record("1")["job"]
    assert (job["samples"], job["system"]["radius_to"]) == (1000, 7.5)
    by_curl = subprocess.run(["sh", "-c", command], capture_output=True, check=True).stdout
    assert json.loads(by_curl)["job"] == job


def test_running_again_keeps_all_that_was_not_changed(page, launch):
    page.refusals = ["422"]
    daemon = launch(workers=0)
    daemon.submit(cavity(samples={"forward": 5, "reverse": 7}, tags=["a, b"], name="12",
                         compare=[{"type": "radial", "r": [7, 9, 11], "psi": [8, 9.5, 11]}]))
    page.open(daemon, "/jobs/1")
    page.click("Run again with changes")
    page.type("seed", "9\n")
    page.read("main", "job 2 of")
    assert daemon.record("2")["job"] == {**daemon.record("1")["job"], "seed": 9}

    page.click("New job")
    page.paste(("json", json.dumps(cavity(novelty={"depth": 3}))))
    page.type("seed", "4")
    page.read("main", "Also sent, as in the JSON: novelty.depth.")
    page.read("#outcome", "novelty")
    assert json.loads(page.find("[name=json]").get_property("value")) == cavity(
        novelty={"depth": 3}, seed=4)


def test_running_again_starts_from_what_was_given(page, launch):
    daemon = launch(workers=0)
    system = {"type": "Chemical Potential", "Fluid": "water", "solute": "argon", "particles": 256,
              "temperature": "25 C", "pressure": "1 bar"}
    daemon.submit({"system": system, "max_seconds": 1000, "sampling": {"origins": "auto"}})
    daemon.post("/v1/jobs/1/extend", {"max_seconds": 2000}).expect(200)
    page.open(daemon, "/jobs/1")
    page.click("Run again with changes")
    page.paste(("system.particles", "128"))
    assert json.loads(page.value("json")) == {
        "max_seconds": 2000, "sampling": {"origins": "auto"},
        "system": {"type": "chemical_potential", "fluid": "water", "solute": "argon",
                   "particles": 128, "temperature": "25 C", "pressure": "1 bar"}}
    page.click("Run the job")
    page.read("main", "job 2 of")
    old, new = (daemon.record(number)["job"] for number in "12")
    assert new["system"]["interactions"]["cutoff"] < old["system"]["interactions"]["cutoff"]
    assert new["seed"] != old["seed"]


def test_all_mistakes_are_marked_at_once(page, launch):
    def marked():
        return page.script("return [...document.querySelectorAll('[aria-invalid=true]')]"
                           ".map(input => input.name)")

    page.refusals = ["422"]
    page.open(launch(workers=0), "/new")
    page.choose("preset", "Argon in water")
    page.paste(("system.temperature", "warm"), ("system.pressure", "1,5 bar"), ("seed", "-1"))
    page.read("#outcome", "Mend “Temperature”, “Pressure” and “Seed”.")
    assert marked() == ["system.temperature", "system.pressure", "seed"]
    assert "takes no comma" in page.read("[data-path='system.pressure'] .problem", '"1,5 bar"')
    page.paste(("system.temperature", "25"))
    page.read("#outcome", "Mend “Pressure” and “Seed”.")

    # Mending a density that has replaced the pressure must not put the blame on that.
    page.paste(("system.density", "thick"))
    page.click("Run the job")
    page.read("#outcome", "Mend “Density” and “Seed”.")
    assert page.script("return document.activeElement.name") == "system.density"


def test_water_at_25_kelvin_is_warned_of(page, launch):
    page.open(launch(workers=0), "/new")
    page.choose("preset", "Argon in water")
    page.paste(("system.temperature", "25"))
    page.read("#findings .warning", 'write "25 C"')
    page.read("#outcome", "See 1 warning")
    page.paste(("system.temperature", "25 C"))
    page.until(lambda: page.texts("#findings .warning") == [])


def test_every_example_has_a_field_for_all_that_it_says(page, launch):
    page.open(launch(workers=0), "/new")
    for path in (ROOT / "schema/examples").glob("*.json"):
        page.choose("preset", json.loads(path.read_text())["name"])
        assert "Also sent" not in page.read("main"), path.name


def test_a_change_of_choice_takes_its_fields_along(page, daemon):
    page.refusals = ["422"]
    page.open(daemon, "/new")
    page.choose("system.solute.type", "Mie")
    page.type("system.solute.n", "14")
    page.choose("system.type", "change of a solute")
    page.choose("system.potential.type", "ideal")
    for end, sigma in (("from", "1"), ("to", "1.5")):
        page.choose(f"system.solute_{end}.type", "WCA")
        page.type(f"system.solute_{end}.sigma", sigma)
    page.paste(("system.particles", "20"), ("system.density", "0.1"), ("stages", "2"),
               ("samples", "500"))
    page.click("Run the job")
    page.read(".state", "succeeded")
    assert [y for _, y in page.chart("steps")["ΔF"]] == [
        stage["delta_f"] for stage in daemon.result("1")["stages"]]
    assert len(page.rows("Steps")) == 2
    assert [x for x, _ in page.chart("steps")["ΔF"]] == [0.25, 0.75]
    page.click("work values (CSV)")
    page.choose("saved-step", "2: 0.5 to 1")
    page.click("Download", "dialog")
    assert page.downloaded("job-1-step-2-work.csv") == daemon.get("/v1/jobs/1/work.csv?step=2").body


def test_every_field_of_the_schema_is_described():
    def whole(node):
        inherited = whole(SCHEMA["$defs"][node["$ref"].split("/")[-1]]) if "$ref" in node else {}
        return {**inherited, **node}

    def fields(node):
        if isinstance(node, dict) and node.get("type") == "object":
            yield from node["properties"].items()
        for inner in {dict: dict.values, list: iter}.get(type(node), lambda _: ())(node):
            yield from fields(inner)

    described = [(key, whole(node)) for key, node in fields(SCHEMA) if key != "type"]
    assert len(described) > 100
    assert [key for key, node in described if not node.keys() >= {"title", "description"}] == []


def test_a_new_kind_of_system_needs_no_code(page, launch):
    crystal = {"title": "a crystal", "type": "object", "required": ["type"], "properties": {
        "type": {"const": "crystal"}, "temperature": {"$ref": "#/$defs/temperature"},
        "lattice": {"title": "Lattice", "description": "Its kind.", "enum": ["fcc", "hcp"]}}}
    page.open(launch(workers=0), "/new")
    fields = page.script("""return (async () => {
        const schema = structuredClone(await (await import('./web/lib/api.js')).jobSchema());
        schema.properties.system.oneOf.push(JSON.parse(arguments[0]));
        const job = {units: 'angstrom_kelvin', system: {type: 'crystal'}};
        return (await import('./web/form/fields.js')).fieldsOf(schema, job);
    })()""", json.dumps(crystal))
    kind, temperature, lattice = (field for field in fields if field["path"].startswith("system."))
    assert kind["choices"][-1] == {"value": "crystal", "label": "a crystal"}
    assert (temperature["label"], temperature["unit"]) == ("Temperature", "K")
    assert [choice["label"] for choice in lattice["choices"]] == ["none", "fcc", "hcp"]
    assert lattice["help"] == "Its kind."


def test_messages_name_the_fields_of_the_form(page, launch):
    cases = {
        "Give unit (--unit) as kJ/mol.": "Give “Unit” as kJ/mol.",
        "Give forward_column and reverse_column (--forward-column, --reverse-column).":
            "Give “Forward column” and “Reverse column”.",
        'temperature is odd (see deltaf analyze --help). Add "reverse_sign": "own".':
            "“Temperature” is odd. Add “Sign of reverse work” as “its own, 1→0”.",
        "It is in kelvin (--temperature).": "It is in kelvin (“Temperature”).",
        "Check system.reverse_sign, or --decimal-mark.":
            "Check “Sign of reverse work”, or “Decimal mark”.",
        'reverse_sign, line 2: "decimal_mark" is in a/reverse_sign.txt.':
            'reverse_sign, line 2: "decimal_mark" is in a/reverse_sign.txt.'}
    page.open(launch(workers=0), "/new")
    assert list(cases.values()) == page.script("""return (async () => {
        const schema = structuredClone(await (await import('./web/lib/api.js')).jobSchema());
        const {fieldsOf} = await import('./web/form/fields.js');
        const {inOwnWords} = await import('./web/form/wording.js');
        const fields = fieldsOf(schema, {system: {type: 'work'}});
        return arguments[0].map((text) => inOwnWords(text, fields, [{name: 'reverse_sign'}]));
    })()""", list(cases))


def test_a_mixture_at_a_pressure_is_built_field_by_field(page, daemon):
    page.refusals = ["422"]
    page.open(daemon, "/new")
    page.choose("units", "Å, K and MPa")
    page.choose("system.fluid", "a mixture")
    for _ in range(2):
        page.click("Add a component")
    page.click("Remove", "[data-path='system.fluid.1']")
    for place, (name, sigma, count) in enumerate((("Ar", "3.4", "30"), ("Kr", "0.36 nm", "10"))):
        for field, text in (("species.name", name), ("species.mass", "40"), ("count", count),
                            ("species.sites.0.sigma", sigma), ("species.sites.0.epsilon", "120")):
            page.paste((f"system.fluid.{place}.{field}", text))
    page.choose("system.solute", "Kr")
    page.paste(("system.temperature", "25 C"), ("system.pressure", "50 bar"),
               ("target_error", ""), ("samples", "200"), ("seed", "1"))
    assert page.value("system.density") == ""
    page.find("[name='system.particles'][aria-invalid=true]")
    page.type("system.particles", "")
    page.read("#outcome", "Ready")
    page.click("Run the job")

    page.read(".state", "succeeded")
    summary = page.read("h1 + p").replace("\u00a0", " ")
    assert "10 Kr (σ = 3.6 Å, ε/k = 120 K), p = 5 MPa, T = 298.15 K" in summary
    state = daemon.result("1")["states"][0]
    shown = {head: first for head, first, _ in page.rows("Fluid")}
    for key, head in (("density", "Density (Å⁻³)"), ("mass_density", "Mass density (g/cm³)")):
        assert_shows(shown[head], {"delta_f": state[key], "error": state[f"{key}_error"]})
    page.click("Run again with changes")
    page.type("system.fluid.1.count", "20")
    page.read("#outcome", "Ready")
    assert "Also sent" not in page.read("main")


def test_a_gas_in_a_substance_is_chosen_by_name(page, daemon):
    page.refusals = ["422"]
    page.open(daemon, "/new")
    for preset in ("Liquid carbon dioxide", "Carbon dioxide in water", "Argon in water"):
        page.choose("preset", preset)
        job = json.loads(page.value("json"))
        jsonschema.validate(job, SCHEMA)
        jsonschema.validate(daemon.post("/v1/validate", job).expect(200).json["job"], SCHEMA)
    assert page.read("[data-path='system.temperature'] label") == "Temperature (K)"
    page.choose("system.fluid", "Carbon dioxide, TraPPE")
    page.choose("system.solute", "Methane, TraPPE-UA")
    page.paste(("system.particles", "32"), ("system.density", "0.1 g/cm3"), ("seed", "1"),
               ("system.temperature", "350"), ("target_error", ""), ("samples", "100"),
               ("sampling.equilibration_sweeps", "20"),
               ("sampling.sweeps_between_samples", "1"))
    page.click("Run the job")
    page.read(".state", "succeeded")

    result = daemon.result("1")
    for key, start, unit in (("solvation_free_energy", "Solvation free energy ", " kJ/mol"),
                             ("henry_constant", "Henry constant ", " MPa"),
                             ("solubility", "Solubility ", " mole fraction")):
        shown = page.read(".physical", start).removeprefix(start).partition(unit)[0]
        if result["verdict"] == "converged":
            assert_shows(shown, {"delta_f": result[key], "error": result[f"{key}_error"]})
        else:
            value = float(shown.removeprefix("≈ ").replace("−", "-"))
            assert value == pytest.approx(result[key], rel=0.005)
    assert page.read(".convention") == result["henry_constant_convention"]
    page.read("dd", f"{result['ewald']['waves']:.0f} waves")
    page.click("Run again with changes")
    system = json.loads(page.value("json"))["system"]
    assert (system["fluid"], system["solute"]) == ("carbon_dioxide", "methane")


def test_quantities_are_echoed_and_never_change_their_unit_unseen(page, launch):
    def echo(path, text):
        page.read(f"[data-path='system.{path}'] .echo", text.replace("~", "\u00a0"))

    page.refusals = ["422"]
    page.open(launch(workers=0), "/new")
    page.choose("system.fluid", "Argon")
    assert (page.value("system.temperature"), page.value("system.density")) == ("", "")
    page.paste(("system.temperature", "100"), ("system.pressure", "1"))
    echo("temperature", "= 100~K, or −173.15~°C")
    echo("pressure", "= 1~MPa, or 10~bar")
    page.paste(("system.pressure", "2 bar"), ("system.interactions.cutoff", "0.8 nm"))
    echo("pressure", "= 0.2~MPa, or 2~bar")
    echo("interactions.cutoff", "= 8 Å")

    page.choose("vary", "Particles")
    page.type("values", "256, 0")
    page.read("main", "(In the job with “Particles” = 0.)")
    lists = {"0,5, 0": ["0,5", 0], "0,5; 1": ["0,5", 1], "0,5,0": [0, 5, 0],
             "a,b, 1": ["a", "b", 1]}
    assert list(lists.values()) == page.script(
        "return import('./web/form/draft.js').then(({parseList}) => arguments[0].map(parseList))",
        list(lists))


def test_back_and_reload_find_a_view_as_it_was_left(page, launch):
    page.refusals = ["422"]
    daemon = launch(workers=0)
    page.open(daemon, "/new")
    page.type("name", "mine")
    page.choose("vary", "Seed")
    page.type("values", "4, 5")
    page.driver.refresh()
    page.click("Run 2 jobs")
    page.read("h1", "mine")
    page.driver.back()
    page.read("button", "Run 2 jobs")
    assert (page.value("name"), page.value("values")) == ("mine", "4, 5")
    page.click("Jobs")
    page.click("New job")
    assert page.value("name") == ""

    daemon.post("/v1/jobs", [cavity()] * 40).expect(201)
    page.click("Jobs")
    page.click("Job 10")
    page.read("h1", "Job 10")
    page.driver.back()
    page.until(lambda: page.script("return scrollY") > 1000)


def test_a_job_with_too_little_time_is_not_called_ready(page, launch):
    page.open(launch(workers=0), "/new")
    page.choose("preset", "Argon in water")
    page.paste(("max_seconds", "5 s"))
    assert "Ready" not in page.read("#outcome.problem", "Too little time: a first estimate needs")
    page.read("#findings .warning", "before there is a first estimate")
    page.paste(("max_seconds", "1 h"))
    page.read("#outcome", "Ready")
