import json
import pickle
from dataclasses import FrozenInstanceError
from pathlib import Path

import pytest

import kscap
from kscap import BadInput, NotProved
from kscap.aids.files import certificate_file, json_text
from kscap.limits import MAX_CERTIFICATE_BYTES
from kscap.trusted.theorems import certificates

SAMPLES = Path(__file__).parents[1] / "data" / "certificates" / "v1"
ORBIT = SAMPLES / "attracting-orbit.json"


@pytest.fixture(scope="module")
def orbit():
    (proof,) = kscap.verify(ORBIT)
    return proof


@pytest.fixture
def changed(tmp_path):
    """Verifies the sample after `change` has edited its JSON."""

    def verify(change):
        document = json.loads(ORBIT.read_text())
        change(document, document["proofs"][0])
        (tmp_path / "proof.json").write_text(json.dumps(document, sort_keys=True))
        return kscap.verify(tmp_path / "proof.json")

    return verify


def test_every_kind_has_a_sample():
    for kind in certificates.KINDS:
        sample, *_ = SAMPLES.parent.glob(f"v?/{kind}.json")
        assert certificates.read_certificate(sample)[0].kind == kind


def test_several_proofs_in_one_file(tmp_path, orbit):
    proofs = [orbit, *kscap.verify(SAMPLES / "equilibrium.json")]
    kscap.save(tmp_path / "both.json", *proofs)
    again = kscap.verify(tmp_path / "both.json")
    assert [proof.summary() for proof in again] == [proof.summary() for proof in proofs]


@pytest.mark.filterwarnings("error")
@pytest.mark.parametrize("name", ["covering-graph", "cycles", "trapping-region", "wide-basin"])
def test_a_file_that_is_parsed_on_demand_proves_the_same(monkeypatch, name):
    path = SAMPLES.with_name("v2") / f"{name}.json"
    whole = kscap.verify(path)[0].record()
    monkeypatch.setattr(json_text, "PIECE", 100)
    assert kscap.verify(path)[0].record() == whole


def test_a_proof_is_immutable_pickles_and_prints(orbit):
    with pytest.raises(FrozenInstanceError):
        orbit.period = kscap.Interval(1)
    assert pickle.loads(pickle.dumps(orbit)).summary() == orbit.summary()
    for text in (str(orbit), orbit._repr_html_(), orbit.latex()):
        assert str(orbit.period) in text


def test_stored_statements_and_bounds_decide_nothing(changed, orbit):
    with pytest.warns(kscap.CertificateWarning):
        (proof,) = changed(lambda _, one: one.update(statement="No.", bounds={"period": [1, 1]}))
    assert proof.summary() == orbit.summary()


def with_other_nu(entry):
    return entry | {"equation": {"text": kscap.kuramoto_sivashinsky("0.128").text, "basis": "sine"}}


def test_a_changed_nu_is_not_proved(changed):
    with pytest.raises(NotProved):
        changed(lambda _, entry: entry.update(with_other_nu(entry)))


def test_every_proof_of_a_file_must_hold(changed):
    with pytest.raises(NotProved):
        changed(lambda document, entry: document["proofs"].append(with_other_nu(entry)))


@pytest.mark.parametrize(
    ("change", "message"),
    [
        (lambda top, _: top.update(version=3), "version 3, which is newer"),
        (lambda top, _: top.update(version="1"), "version must be an integer"),
        (lambda top, _: top.update(format="other"), "not a complete kscap certificate"),
        (lambda top, _: top.update(proofs=[]), "proofs has 0 entries"),
        (lambda top, _: top.update(proofs=[{}] * 65), "proofs has 65 entries"),
        (lambda _, entry: entry.update(kind="os.system"), r"proofs\[0\].kind is 'os.system'"),
        (lambda _, entry: entry.update(data={}), r"proofs\[0\].data lacks the key"),
        (lambda _, entry: entry["equation"].update(text="__import__('os')"), r"\[0\].equation"),
    ],
)
def test_malformed_files(changed, change, message):
    with pytest.raises(BadInput, match=message):
        changed(change)


@pytest.mark.parametrize("name", ["\x1b[2J", "\ud800", "u\nProved"])
def test_a_message_spells_out_the_control_characters_that_it_quotes(changed, name):
    means = [{"unknown": name, "value": "0"}]
    with pytest.raises(BadInput, match=r"the mean of u?\\") as caught:
        changed(lambda _, entry: entry["equation"].update(means=means))
    assert str(caught.value).isprintable()
    assert str(pickle.loads(pickle.dumps(NotProved(name, name)))).isprintable()


def test_a_file_cut_anywhere_is_truncated(tmp_path):
    text = ORBIT.read_text().rstrip()
    for length in [*range(1, len(text), 397), len(text) - 1]:
        (tmp_path / "cut.json").write_text(text[:length])
        with pytest.raises(BadInput, match=r"cut\.json.*truncated"):
            kscap.verify(tmp_path / "cut.json")


def test_a_huge_file_is_refused(tmp_path):
    with open(tmp_path / "huge.json", "wb") as file:
        file.truncate(16 * MAX_CERTIFICATE_BYTES)
    with pytest.raises(BadInput, match="larger than the limit"):
        kscap.verify(tmp_path / "huge.json")


@pytest.mark.parametrize("encoding", ["utf-8-sig", "utf-16"])
def test_a_file_that_an_editor_saved_again(tmp_path, encoding):
    (tmp_path / "proof.json").write_text(ORBIT.read_text(), encoding, newline="\r\n")
    assert certificates.read_certificate(tmp_path / "proof.json")[0].kind == "attracting-orbit"


@pytest.mark.parametrize("content", ["", '{"format": "kscap certificate", "version": 1}'])
def test_an_empty_file_or_a_certificate_is_replaced(tmp_path, orbit, content):
    (tmp_path / "proof.json").write_text(content)
    orbit.save(tmp_path / "proof.json")
    assert certificates.read_certificate(tmp_path / "proof.json")[0].equation == orbit.equation


@pytest.mark.parametrize("content", ["notes", "{}", '{"format":"kscap certificate","version":3}'])
def test_any_other_file_is_kept(tmp_path, orbit, content):
    (tmp_path / "proof.json").write_text(content)
    with pytest.raises(BadInput, match="will not be replaced"):
        orbit.save(tmp_path / "proof.json")
    assert (tmp_path / "proof.json").read_text() == content


def test_nothing_is_written_that_could_not_be_read(tmp_path, orbit, monkeypatch):
    monkeypatch.setattr(certificate_file, "MAX_CERTIFICATE_BYTES", 100)
    for proofs in ([orbit], [], ["proved"]):
        with pytest.raises(BadInput):
            kscap.save(tmp_path / "proof.json", *proofs)
    assert not list(tmp_path.iterdir())
