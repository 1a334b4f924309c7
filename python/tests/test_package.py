"""Tests the installed package. `make test-python` runs them outside the checkout."""

import os
import pickle
import signal
import subprocess
import sys
import time
import warnings
from pathlib import Path

import numpy as np
import pytest

import neurofit

DT = 0.02
# Any warning that a test does not expect fails it.
pytestmark = pytest.mark.filterwarnings("error")


def command(*arguments, cwd=None):
    program = Path(sys.executable).with_name("neurofit")
    return subprocess.run(
        [program, *map(str, arguments)], cwd=cwd, check=True, capture_output=True, text=True
    ).stdout


@pytest.fixture(scope="module")
def file(tmp_path_factory):
    path = tmp_path_factory.mktemp("cells") / "a cell.csv"
    command("simulate", "rvlm", "--duration", "1200ms", "-o", path)
    return path


@pytest.fixture(scope="module")
def cell(file):
    (sweep,) = neurofit.read(file)
    return sweep


@pytest.fixture(scope="module")
def model(cell):
    return neurofit.fit("ddf", cell.voltage[:40001], cell.current[:40001], dt=DT)


def passive_cell(samples=20000, seed=0):
    """R = 100 MΩ and τ = 10 ms, by the closed form for a current that holds over each sample."""
    current = np.repeat(np.random.default_rng(seed).uniform(-0.1, 0.1, samples // 500), 500)
    voltage = np.full(samples, -70.0)
    for i in range(1, samples):
        voltage[i] = voltage[i - 1] + (-70 + 100 * current[i - 1] - voltage[i - 1]) * -np.expm1(-0.1 / 10)
    return voltage, current


def test_read_gives_the_numbers_that_numpy_reads(file, cell):
    table = np.loadtxt(file, delimiter=",", skiprows=1)
    assert (cell.dt, cell.unit) == (DT, "nA")
    np.testing.assert_allclose(np.column_stack([cell.time, cell.current, cell.voltage]), table, rtol=1e-12)
    assert neurofit.read(file, window=(100, None))[0].start == 100


def test_a_forecast_fires_like_the_cell_and_equals_the_commands(file, cell, model, tmp_path):
    voltage, current = cell.voltage[40000:], cell.current[40000:]
    forecast = model.predict(current, history=voltage[:5000])
    assert forecast.shape == current.shape and np.array_equal(forecast[:5000], voltage[:5000])
    scores = neurofit.score(voltage, forecast, DT, window=(100, None))
    assert scores["true_spikes"] > 10 and scores["coincidence_2ms"] > 0.5 and scores["from_ms"] == 100

    neurofit.save(model, tmp_path / "-m")
    command("predict", "./-m", file, "--window", "800ms:", "-o", "f.csv", cwd=tmp_path)
    np.testing.assert_array_equal(forecast, np.loadtxt(tmp_path / "f.csv", delimiter=",", skiprows=1)[:, 2])
    for twin in neurofit.load(tmp_path / "-m"), pickle.loads(pickle.dumps(model)):
        np.testing.assert_array_equal(twin.predict(current, voltage[:5000]), forecast)


def test_sweeps_of_unequal_length_give_the_closed_forms_values():
    (v1, i1), (v2, i2) = passive_cell(), passive_cell(12000, seed=1)
    model = neurofit.fit("passive", [v1, list(v2)], [i1, i2.astype(np.float32)], dt=0.1)
    assert model.parameters["tau"] == pytest.approx(10, rel=0.02) and "passive" in str(model)
    forecasts = model.predict([i1, i2], history=[v1[:10], v2[:10]])
    assert [np.abs(f - v).max() < 0.3 for f, v in zip(forecasts, (v1, v2), strict=True)] == [True, True]
    assert model.predict(np.stack([i1, -i1]), -70).shape == (2, 20000)
    assert model.predict(np.full(500, 0.1), -70, dt=1)[-1] == pytest.approx(-60, abs=0.2)


@pytest.mark.parametrize(
    "change, message",
    [
        ({"method": "magic"}, "unknown method"),
        ({"dt": None}, "time step"),
        ({"dt": -1}, "--dt"),
        ({"current": np.zeros(7)}, "20000 voltages but 7 currents"),
        ({"voltage": np.where(np.arange(20000) == 9, np.nan, -70.0)}, "^the arrays.*NaN|not a number"),
        ({"voltage": np.zeros((20000, 3))}, "transpose"),
        ({"voltage": []}, "empty"),
        ({"unit": "pA"}, "nA or uA/cm2"),
        ({"colour": "red"}, "--colour"),
    ],
)
def test_bad_input_raises_with_the_reason(change, message):
    voltage, current = passive_cell()
    with pytest.raises(neurofit.NeurofitError, match=message):
        neurofit.fit(**{"method": "passive", "voltage": voltage, "current": current, "dt": 0.1} | change)


def test_a_warning_points_at_the_callers_line(cell, model):
    with pytest.warns(neurofit.NeurofitWarning) as caught:
        model.predict(4 * cell.current[:20000], cell.voltage[:100])
    assert any("do not trust" in str(w.message) and w.filename == __file__ for w in caught)


def test_exports(model, tmp_path):
    assert list(neurofit.export(model, tmp_path / "map").glob("*.mod"))
    with pytest.raises(neurofit.NeurofitError, match="NeuroML cannot hold"):
        model.export(tmp_path / "none", to="neuroml")


def test_a_population_fires_at_its_trains_rate(tmp_path):
    neurons = neurofit.population(np.arange(0, 3000, 100), "stg", size=16, simulate=True, seed=1)
    assert len(neurons) == len(neurons.conductances["gNa"]) == 16
    assert np.median(
        [np.median(np.diff(times)) for times in neurons.spikes if len(times) > 1]
    ) == pytest.approx(100, rel=0.25)
    assert (neurofit.export(neurons, tmp_path, "neuroml") / "cell.nml").read_text().count("<cell ") == 16


def test_progress_shows_and_an_interrupt_stops_the_fit(file, tmp_path):
    """As a notebook's stop button does, this signals Python alone."""
    script = """import sys, neurofit
sys.modules["ipykernel"] = sys
neurofit.fit("conductance", sys.argv[1], generations=99999)"""
    with subprocess.Popen(
        [sys.executable, "-c", script, file],
        stderr=subprocess.PIPE,
        bufsize=0,
        env=os.environ | {"TMPDIR": str(tmp_path)},
        start_new_session=True,
        preexec_fn=lambda: signal.signal(signal.SIGINT, signal.SIG_DFL),
    ) as python:
        assert python.stderr.read(1) == b"\r"
        time.sleep(0.1)
        python.send_signal(signal.SIGINT)
        said = python.communicate(timeout=60)[1].decode()
    assert " of " in said and said.endswith("KeyboardInterrupt\n") and not list(tmp_path.iterdir())
    with pytest.raises(ProcessLookupError):
        os.killpg(python.pid, 0)


def test_arrays_keep_their_rate(cell, model):
    coarse = model.predict(cell.current[::2], history=cell.voltage[:5000:2])
    told = model.predict(np.array(cell.current[::2]), history=np.array(cell.voltage[:5000:2]), dt=2 * DT)
    np.testing.assert_array_equal(coarse, told)
    with pytest.raises(neurofit.NeurofitError, match="sampled every 0.04 ms"):
        model.predict(cell.current[::2], dt=DT)


def test_a_window_is_on_the_sweeps_own_time(file):
    late, whole = neurofit.read(file, window=(100, None)), neurofit.read(file)
    assert (
        neurofit.fit("passive", late, window=(200, 400)).parameters
        == neurofit.fit("passive", whole, window=(200, 400)).parameters
    )


def test_masks_and_gaps_are_refused(cell, model):
    with pytest.raises(neurofit.NeurofitError, match="masked"):
        neurofit.fit("passive", np.ma.masked_greater(np.array(cell.voltage), 0), cell.current, DT)
    with pytest.raises(neurofit.NeurofitError, match="nan at sample 3"):
        model.predict(np.array([0, 0, 0, np.nan]))


def test_a_model_carries_its_range_and_a_rate_is_no_step():
    voltage, current = passive_cell()
    fitted = neurofit.fit("passive", voltage, current, 0.1)
    assert fitted.current_range == pytest.approx((current.min(), current.max()))
    with pytest.warns(UserWarning, match="beyond the .* of the training data"):
        fitted.predict(3 * current)
    with pytest.warns(UserWarning, match="4000 ms is implausible"):
        neurofit.fit("passive", voltage, current, 4000)


def test_saving_replaces_only_a_model(model, tmp_path):
    path = tmp_path / "cell.csv"
    path.write_text("time_ms,voltage_mV\n0,-65\n")
    with pytest.raises(neurofit.NeurofitError, match="is not a model"):
        model.save(path)
    assert path.read_text().startswith("time_ms")
    model.save(path, force=True)
    model.save(path)
    assert neurofit.load(path).method == "ddf"


def test_a_batch_returns_its_table_and_warns_of_a_bad_cell(tmp_path):
    """The second cell has no current, and the closed form of a membrane of 100 MΩ and 10 ms under a step."""
    (tmp_path / "cells").mkdir()
    (tmp_path / "cells" / "bad.csv").write_text("junk")
    ms = np.arange(5000) * 0.1
    charged = -np.expm1(-np.maximum(ms - 100, 0) / 10) + np.expm1(-np.maximum(ms - 400, 0) / 10)
    levels = [-0.1, -0.05, 0.05, 0.1]
    table = np.column_stack([ms, *(-70 + 100 * level * charged for level in levels)])
    titles = "time (ms)," + ",".join(f"sweep {k} (mV)" for k in range(4))
    np.savetxt(tmp_path / "cells" / "good.csv", table, delimiter=",", header=titles, comments="")
    with pytest.warns(neurofit.NeurofitWarning, match="1 of 2 cells failed"):
        bad, good = neurofit.batch(
            "passive", tmp_path / "cells", tmp_path / "out", step=(100, 400), levels=levels
        )
    assert bad["error"] and np.isnan(bad["tau_ms"]) and not good["error"]
    np.testing.assert_allclose([good["resistance_MOhm"], good["tau_ms"]], [100, 10], rtol=0.02)


def test_currents_and_a_drug_that_does_nothing(tmp_path):
    command("simulate", "nakl", "--duration", "240ms", "-o", tmp_path / "cell.csv")
    (sweep,) = neurofit.read(tmp_path / "cell.csv")
    with warnings.catch_warnings():
        warnings.simplefilter("ignore")  # So short a recording has few spikes.
        found = neurofit.currents(sweep, windows=3, length=160)
    assert [len(channel["charges"]) for channel in found["channels"]] == [3, 3, 3]
    changes = neurofit.drug(sweep, tmp_path / "cell.csv")
    np.testing.assert_allclose([change["ratio"] for change in changes], 1, atol=1e-3)
    (coarse,) = neurofit.read(tmp_path / "cell.csv", resample=0.04)
    for other in (sweep, tmp_path / "cell.csv"):
        with pytest.raises(neurofit.NeurofitError, match="time steps are"):
            neurofit.drug(other, coarse)


def test_a_circuit_is_observed_and_each_cell_scored(tmp_path):
    pair, output = tmp_path / "pair.csv", tmp_path / "observed.csv"
    command("simulate", "half-centre", "--duration", "1s", "-o", pair)
    with pytest.raises(subprocess.CalledProcessError):  # Two epochs are too few to fire, but leave a model.
        command("fit", "rmm", pair, "--training", "tf", "--epochs", "2", "-o", tmp_path / "m")
    with pytest.warns(neurofit.NeurofitWarning):
        columns = neurofit.load(tmp_path / "m").predict_file(pair, output, gain=1, with_currents=True)
    assert np.ptp(columns["synapse_2_to_1_nA"]) > 0
    scores = neurofit.score_file(pair, output, window=(100, None))
    assert len(scores) == 2 and all(cell["correlation"] > 0.98 for cell in scores)
