"""Work jobs through the real daemon, and files as the blobs that a worker is sent."""

import json
import struct
import subprocess

import numpy as np
import pytest

from samples import KJ, Springs, as_bytes, gaussian_work, table, zipped
from support.cli import deltaf, warning_codes
from support.daemon import BUILD, Daemon
from support.engine_files import somd
from support.stand_in import frame
from support.work import PLOTS, RESULT, analyze


@pytest.fixture(scope="module")
def daemon(tmp_path_factory):
    with Daemon(tmp_path_factory.mktemp("work"), workers=1) as running:
        yield running


def test_an_inline_job(daemon, save):
    forward, reverse = gaussian_work(1)
    system = {"type": "work", "unit": "kJ/mol", "temperature": 300, "reverse_sign": "forward",
              "forward": ["inf", *KJ * forward], "reverse": [*-KJ * reverse]}
    job = daemon.submit({"system": system})
    result = daemon.result(job)
    RESULT.validate(result)
    assert abs(result["delta_f"] - 3) < 4 * result["error"]

    plots = daemon.get(f"/v1/jobs/{job}/plots").expect(200).json
    PLOTS.validate(plots)
    assert plots["estimates"][0]["running"]["two_sided"][-1] == result["delta_f"]
    csv = daemon.get(f"/v1/jobs/{job}/work.csv").expect(200).body
    assert analyze(*save(csv))["estimates"] == result["estimates"]

    assert daemon.run(daemon.record(job)["job"])["estimates"] == result["estimates"]
    assert len(daemon.get("/v1/jobs?limit=1").body) < 2000
    refused = daemon.post(f"/v1/jobs/{job}/extend", {"samples": 1000}).expect(422)
    assert "cannot be extended" in refused.json["detail"]


def test_validation(daemon):
    job = {"system": {"type": "work", "forward": [1, 2]}}
    assert daemon.post("/v1/validate", job).expect(200).json["cost"]["cpu_seconds"] < 1
    assert daemon.post("/v1/jobs", {**job, "samples": 5}).expect(422).json["pointer"] == "/samples"


def upload(daemon, files, **system):
    parts = [f'name="file"; filename="{name}"\r\n\r\n'.encode() + as_bytes(content)
             for name, content in files.items()]
    job = json.dumps({"system": {"type": "work", **system}})
    parts.append(f'name="job"\r\n\r\n{job}'.encode())
    body = b"".join(b"--cut\r\nContent-Disposition: form-data; %s\r\n" % part for part in parts)
    return daemon.post("/v1/jobs", body + b"--cut--\r\n",
                       {"Content-Type": "multipart/form-data; boundary=cut"}).json["id"]


def test_uploaded_folders_decide_the_direction(daemon):
    forward, reverse = map(table, gaussian_work(2))
    result = daemon.result(upload(daemon, {"backward/w.txt": reverse, "forward/w.txt": forward}))
    assert abs(result["delta_f"] - 3) < 4 * result["error"]
    assert [(each["name"], each["holds"]) for each in result["inputs"]] == \
        [("backward/w.txt", ["reverse"]), ("forward/w.txt", ["forward"])]
    failed = daemon.wait(upload(daemon, {"backward/w.txt": "", "forward/w.txt": forward}))
    assert failed["state"] == "failed" and "backward/w.txt: The file is empty" in json.dumps(failed)


def test_an_uploaded_folder_gives_what_the_command_gives(daemon, store):
    files = {f"run{r}/{name}": text for r in (1, 2) for name, text in somd(Springs(r)).items()}
    files |= {"notes.txt": "Two runs\n", "run1/volume.dat": "1.5\n2.5\n", "run1/empty.log": ""}
    files |= {f"run1/equil/{name}": text for name, text in somd(Springs(3)).items()}
    job = upload(daemon, files, skip_other_files=True)
    result, expected = daemon.result(job), analyze(store(files))
    RESULT.validate(result)
    for key in "delta_f", "stages", "mbar", "ti", "repeats", "from", "to":
        assert result[key] == expected[key] is not None
    assert "equilibration_files" in warning_codes(result)
    assert len(result["inputs"]) == 10 and result["job"]["system"]["skip_other_files"]
    PLOTS.validate(daemon.get(f"/v1/jobs/{job}/plots").expect(200).json)


def test_uploads_of_damaged_folders_and_of_archives(daemon, store):
    files = {**somd(Springs(1)), "notes.txt": "One run\n"}
    expected = analyze(store(files))["delta_f"]
    for job, name in ((upload(daemon, files, skip_other_files=True), "notes.txt"),
                      (upload(daemon, {"a.zip": zipped(files)}), "a.zip/notes.txt")):
        result = daemon.result(job)
        assert (result["delta_f"], result["passed_over"]) == (expected, [name])
    files["lambda_1.000/simfile.dat"] = ""
    for job in (upload(daemon, files, skip_other_files=True),
                upload(daemon, {"a.zip": zipped(files)})):
        assert "lambda_1.000/simfile.dat: The file is empty" in json.dumps(daemon.wait(job))


def perform(files, piece_bytes, lost=None):
    """The blobs that a worker gives for the files; its outcome has the empty name."""
    pieces = {f"file/{index:04}/{start // piece_bytes:06}": data[start:start + piece_bytes]
              for index, data in enumerate(files) for start in range(0, len(data), piece_bytes)}
    listed = [{"name": f"<{index}>", "bytes": len(data)} for index, data in enumerate(files)]
    order = {"version": deltaf("--version").stdout.split()[1], "cpu_seconds": 0,
             "task": {"kind": "analyze", "wave": 1, "inputs": ["file/"], "args": {}},
             "job": {"system": {"type": "work", "files": listed}}}
    message = b"".join(frame(name, data) for name, data in pieces.items() if name != lost)
    reply = subprocess.run([BUILD / "deltaf", "worker"], check=True, capture_output=True,
                           input=message + frame("", json.dumps(order).encode())).stdout
    blobs = {}
    while reply:
        name_size, size = struct.unpack_from("<II", reply)
        blobs[reply[8:8 + name_size].decode()] = reply[16 + name_size:8 + name_size + size]
        reply = reply[8 + name_size + size:]
    return blobs


def test_files_in_pieces_give_what_the_command_gives(save):
    files = [Springs(1).xvg(state).encode() for state in range(5)]
    blobs, expected = perform(files, 1001), analyze(*save(*files))
    result, plots = json.loads(blobs["result"]), json.loads(blobs["plots"])
    assert (result["stages"], result["mbar"]) == (expected["stages"], expected["mbar"])
    PLOTS.validate(plots)
    assert [stage["estimates"][0]["running"]["two_sided"][-1] for stage in plots["stages"]] == \
        [stage["delta_f"] for stage in result["stages"]]


def test_long_work_is_stored_in_several_blobs():
    blobs = perform([b"1.5\n2.5\n" * 300_000], 1 << 20)
    parts = [blobs[name] for name in sorted(blobs) if name.startswith("work/00/0/")]
    assert len(parts) == 2 and np.frombuffer(b"".join(parts)).tolist() == [1.5, 2.5] * 300_000


def test_a_bad_or_incomplete_file_fails_the_job():
    assert json.loads(perform([b"1\n2\n", b"1\nx\n"], 3)[""])["error"].startswith("<1>, line 2")
    outcome = json.loads(perform([b"1\n2\n"], 2, lost="file/0000/000001")[""])
    assert "2 of its 4 bytes" in outcome["error"]
