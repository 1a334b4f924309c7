"""Prints efel.csv: eFEL's features of some real sweeps. It needs eFEL, and neurofit on the PATH.

python reference.py RECORDINGS > efel.csv
"""

import subprocess
import sys
import tempfile

import efel
import numpy as np

# File, sweeps, and the step's start and end in ms.
CASES = [
    ("current-clamp/steps/18713001.abf", [0, 2, 12, 20, 29], 823.4, 1323.4),
    ("current-clamp/raphe/DRN164_5HT/current_steps.abf", [0, 5, 10, 18], 2178.2, 3178.2),
    ("formats/abf/File_axon_5.abf", [0, 4, 8], 215.6, 715.6),
]
FEATURES = [
    "spike_count_stimint",
    "time_to_first_spike",
    "adaptation_index2",
    "peak_voltage",
    "AP_amplitude",
    "AP_duration_half_width",
    "ohmic_input_resistance_vb_ssse",
    "sag_amplitude",
]


def measure(path: str, sweep: int, start: float, end: float) -> list[float]:
    with tempfile.NamedTemporaryFile(suffix=".csv") as table:
        subprocess.run(["neurofit", "convert", path, "--sweep", str(sweep), "-o", table.name], check=True)
        data = np.genfromtxt(table.name, delimiter=",", names=True)
    time, current = data["time_ms"] - data["time_ms"][0], data["current_nA"]
    holding = np.mean(current[(time > 0.9 * start) & (time < start)])
    amplitude = np.mean(current[(time > start) & (time < end)]) - holding
    efel.set_setting("interp_step", time[1])
    efel.set_setting("strict_stiminterval", True)
    trace = {"T": time, "V": data["voltage_mV"], "stim_start": [start], "stim_end": [end]}
    traces = [{**trace, "stimulus_current": [amplitude]}]
    found = efel.get_feature_values(traces, FEATURES, raise_warnings=False)[0]
    return [np.nan if found[name] is None else float(np.mean(found[name])) for name in FEATURES]


def main() -> None:
    print("file,sweep,start,end", *FEATURES, sep=",")
    for file, sweeps, start, end in CASES:
        for sweep in sweeps:
            values = measure(f"{sys.argv[1]}/{file}", sweep, start, end)
            print(file, sweep, start, end, *(f"{value:.5g}" for value in values), sep=",")


if __name__ == "__main__":
    main()
