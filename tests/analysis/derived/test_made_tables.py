"""Peaks, spectra, histograms and `uncertainty: noise`, on made-up traces whose truth is known."""

import subprocess

import numpy as np
import pytest

from helpers import COMMAND, codes, pair, refusal, results

T = np.arange(0, 10, 0.01)


def noise(size, count=T.size, seed=0):
    return np.random.default_rng(seed).normal(0, size, count)


def lab(y, recipe, columns, t=T, column="{}", rest="", first=""):
    text = f"{first}tables:\n  d: {{file: d.csv, columns: {{t: {{}}, y: {column}}}}}\n"
    text += f"  m:\n    {recipe}\n    columns: {columns}\n{rest}"
    return text, {"d.csv": "t (s),y (V)\n" + "".join(f"{a:.6f},{b:.6f}\n" for a, b in zip(t, y, strict=True))}


def column(found, name):
    entry = found["columns"][f"m.{name}"]
    return np.array(entry["values"], float), np.array(entry["uncertainties"], float)


def peaks(y, keys="", **more):
    return results(*lab(y, f"peaks: {{of: y, x: t{keys}}}", "{n: number, tp: position, A: height, w: width}", **more))


def bell(centre, width):
    return 0.5 ** ((2 * (T - centre) / width) ** 2)


def test_lines_on_a_pedestal():
    found = peaks(2 + 5 * bell(2.003, 0.4) + bell(5.5, 0.6) + 3 * bell(8, 0.2) + noise(0.03))
    assert column(found, "n")[0].tolist() == [1, 2, 3]
    for name, truth in (("tp", [2.003, 5.5, 8]), ("A", [7, 3, 5]), ("w", [0.4, 0.6, 0.2])):
        values, u = column(found, name)
        assert (np.abs(values - truth) < 3.5 * u).all() and (u < 0.02).all()


@pytest.mark.parametrize(
    ("keys", "places"),
    [
        ("", [0.5, 2.5, 4.5, 6.5, 8.5]),
        (", kind: minima", [1.5, 3.5, 5.5, 7.5, 9.5]),
        (", kind: both, range: [2 s, 5000 ms]", [2.5, 3.5, 4.5]),
    ],
)
@pytest.mark.parametrize("step", [1e-6, 0.1])
def test_kinds(keys, places, step):
    found = peaks(step * np.round((np.sin(np.pi * T) + noise(0.03)) / step), keys)
    assert column(found, "tp")[0] == pytest.approx(places, abs=0.02)
    assert column(found, "A")[0] == pytest.approx(np.sin(np.pi * np.array(places)), abs=0.04)


@pytest.mark.parametrize("keys", [", prominence: 2000 mV", ", prominence: 50%", ", spacing: 1.5 s"])
def test_small_peaks_can_be_passed_over(keys):
    y = 5 * bell(2, 0.3) + bell(3, 0.3) + 4 * bell(7, 0.3) + noise(0.02)
    assert column(peaks(y, keys), "tp")[0] == pytest.approx([2, 7], abs=0.01)


def test_peaks_that_single_rows_hide_in_the_noise():
    assert column(peaks(np.sin(np.pi * T) + noise(0.6)), "tp")[0] == pytest.approx([0.5, 2.5, 4.5, 6.5, 8.5], abs=0.2)


def test_a_falling_x():
    assert column(peaks((bell(3, 1) + bell(7, 1))[::-1], t=T[::-1]), "tp")[0] == pytest.approx([3, 7], abs=1e-3)


def test_a_clocks_and_a_meters_errors_reach_the_peaks():
    text, files = lab(4 * bell(5, 1), "peaks: {of: y, x: t}", "{tp: position, A: height}", column="{instrument: m}")
    found = results(
        "instruments: {m: {scale: 2%}, c: {scale: 1%}}\n" + text.replace("t: {}", "t: {instrument: c}"), files
    )
    assert (column(found, "tp")[1], column(found, "A")[1]) == (pytest.approx([0.05], 1e-3), pytest.approx([0.08], 1e-3))


def test_a_clocks_errors_do_not_reach_the_heights():
    y = 30 * np.exp(-0.3 * T) * np.sin(6 * T) + noise(0.2)
    text, files = lab(y, "peaks: {of: y, x: t}", "{A: height}")
    timed = "instruments: {c: {zero: 0.1, scale: 1%}}\n" + text.replace("t: {}", "t: {instrument: c}")
    assert column(results(timed, files), "A")[1] == pytest.approx(column(results(text, files), "A")[1], rel=1e-3)


def test_a_missing_peak_and_a_clipped_one_are_pointed_out():
    assert codes(peaks(sum(bell(at, 0.2) for at in (1, 2, 3, 4, 6, 7, 8, 9)) + noise(0.01))) == ["uneven-peaks"]
    clipped = peaks(np.minimum(np.sin(np.pi * T + 2), 0.4) + noise(0.005))
    assert codes(clipped, "advice") == ["flat-peaks"]
    assert column(clipped, "tp")[0][1] == pytest.approx(4.5 - 2 / np.pi, abs=0.01)


@pytest.mark.parametrize("y", [noise(1), noise(1, seed=5).round(), T, 0 * T, T + noise(0.3)])
def test_no_peak_in_noise_or_on_a_slope(y):
    assert "no peak is found" in str(refusal(*lab(y, "peaks: {of: y, x: t}", "[position]")))


def test_peaks_by_group_are_numbered_in_each():
    rows = [f"{run},{t:.2f},{np.sin(2 * np.pi * t / run):.4f}" for run in (2, 3) for t in T]
    found = results(
        """
        tables:
          d: {file: d.csv, columns: [run, t, y]}
          m: {peaks: {of: y, x: t, by: run}, columns: {n: number, tp: position}}
        formulas:
          step: {formula: mean(diff(tp)), by: run}
          ratio: step / T * run
        fits:
          f: {law: tp = T * n + t0, parameters: [T, t0], by: run}
        """,
        {"d.csv": "run,t,y\n" + "\n".join(rows)},
    )
    assert column(found, "n")[0].tolist() == [1, 2, 3, 4, 5, 1, 2, 3, 4]
    assert column(found, "run")[0].tolist() == [2] * 5 + [3] * 4
    assert found["columns"]["by_run.ratio"]["values"] == pytest.approx([2, 3], rel=1e-3)


def test_a_glitch_is_passed_over_but_not_a_broad_peak_under_it():
    y = 10 * bell(2, 0.8) + 0.8 * bell(7, 0.8) + noise(0.02)
    y[[450, 700]] += 1
    assert column(peaks(y), "tp")[0] == pytest.approx([2, 7], abs=0.05)


def test_a_few_rows_by_hand_have_their_peaks():
    y = np.array([0, 1, 5, 2, 1, 3, 8, 3, 2, 6, 11, 5, 4.0])
    assert column(peaks(y, t=np.arange(13.0)), "tp")[0] == pytest.approx([2, 6, 10], abs=0.3)


def test_a_lone_spike_hides_no_broad_lines():
    counts = np.random.default_rng(0).poisson(500 + 6000 * bell(5.7, 0.4) + 5000 * bell(6.6, 0.4)).astype(float)
    counts[9:11] += 350_000, 550_000
    assert column(peaks(counts), "tp")[0] == pytest.approx([0.1, 5.7, 6.6], abs=0.01)
    assert len(column(peaks(100 * bell(2, 0.4) + bell(7, 0.4) + noise(0.01)), "tp")[0]) == 1


@pytest.mark.parametrize(
    "y",
    [
        np.clip(np.minimum(1 + (T - 5) / 3, 6 - T), 0, 1),
        np.exp(-np.abs(T - 5)),
        np.where(T < 5, np.clip(1 - np.exp((1 - T) / 0.6), 0, 1), np.exp((5 - T) / 0.6) * (1 - np.exp(-4 / 0.6))),
        np.where(T < 5, bell(5, 1), bell(5, 3)),
    ],
    ids=["a lopsided triangle", "a cusp", "a capacitor", "a lopsided bell"],
)
def test_a_peak_that_is_no_bell_has_its_bias_in_its_uncertainty(y):
    found = peaks(y + noise(0.002))
    for name, truth in (("tp", 5), ("A", y.max())):
        (value,), (u,) = column(found, name)
        assert abs(value - truth) < 2.5 * u
    assert codes(found, "advice") == []


def test_a_tip_on_a_hump_is_not_cut_off():
    y = 0.75 * bell(5.8, 3.3) + 0.2 * bell(5, 0.25)
    found = peaks(y + noise(0.02), ", prominence: 50%")
    assert (*column(found, "tp")[0], *column(found, "A")[0]) == pytest.approx((T[y.argmax()], y.max()), abs=0.03)


def test_a_drooping_square_wave_is_timed_by_its_middle():
    y = np.where(T % 4 >= 1, 0, 1 - T % 4 / 8)
    assert column(peaks(y + noise(0.01)), "tp")[0] == pytest.approx([4.5, 8.5], abs=0.02)


def test_groups_of_groups():
    rows = [(run, run // 2, run**2 + k) for run in range(6) for k in (0, 1, 2)]
    found = results(
        "tables: {d: {file: d.csv, columns: [run, m, y]}}\n"
        "formulas: {top: {formula: max(y), by: run}, usual: {formula: mean(top), by: m}}",
        {"d.csv": "run,m,y\n" + "".join(f"{run},{m},{y}\n" for run, m, y in rows)},
    )["columns"]["by_m.usual"]
    assert (found["values"], found["uncertainties"]) == (
        pytest.approx([2.5, 8.5, 22.5]),
        pytest.approx([0.5, 2.5, 4.5]),
    )


def spectrum(y, keys="", **more):
    rest = 'formulas: {pitch: "x_at_max(a, f)", loudest: max(a)}'
    return results(*lab(y, f"spectrum: {{of: y, x: t{keys}}}", "{f: frequency, a: amplitude}", rest=rest, **more))


@pytest.mark.parametrize("frequency", [7, 7.03, 7.05])
def test_a_sines_amplitude_can_be_read_off_wherever_it_falls(frequency):
    found = spectrum(9.8 + 1.5 * np.sin(2 * np.pi * frequency * T + 1))
    assert pair(found, "loudest")[0] == pytest.approx(1.5, rel=2e-3)
    assert pair(found, "pitch") == pytest.approx((frequency, 0.1 / 12**0.5), abs=0.0501)
    assert (found["quantities"]["pitch"]["unit"], found["quantities"]["loudest"]["unit"]) == ("Hz", "V")


@pytest.mark.parametrize("window", ["flattop", "hann"])
@pytest.mark.parametrize("frequency", [7.01, 7.025, 7.05, 7.08])
def test_a_spectral_lines_uncertainties_cover_its_place_between_the_steps(window, frequency):
    line = "  p: {peaks: {of: a, x: f}, columns: {fp: position, h: height}}"
    y, recipe = np.sin(2 * np.pi * frequency * T) + noise(0.01), f"spectrum: {{of: y, x: t, window: {window}}}"
    found = results(*lab(y, recipe, "{f: frequency, a: amplitude}", rest=line))["columns"]
    for name, truth in (("p.fp", frequency), ("p.h", 1)):
        assert abs(found[name]["values"][0] - truth) < 2 * found[name]["uncertainties"][0] < 0.3


def test_without_a_window_it_is_the_plain_transform():
    y = np.sin(9 * T) + noise(0.1)
    expected = 2 * np.abs(np.fft.rfft(y.round(6)))[1:-1] / len(T)
    assert column(spectrum(y, ", window: rectangular"), "a")[0][1:-1] == pytest.approx(expected)


@pytest.mark.parametrize("stated", ["{}", "{uncertainty: 0.2}"])
def test_an_amplitudes_uncertainty_is_its_scatter(stated):
    from scipy.signal.windows import flattop

    taper, tone = flattop(len(T), sym=False), np.sin(2 * np.pi * 7 * T)
    seen = [2 * abs(np.fft.rfft((tone + noise(0.2, seed=seed)) * taper)[70]) / taper.sum() for seed in range(500)]
    assert pair(spectrum(tone + noise(0.2), column=stated), "loudest")[1] == pytest.approx(np.std(seen), rel=0.25)


def test_uneven_steps_are_resampled_with_a_note():
    t = T + np.random.default_rng(2).uniform(-0.003, 0.003, len(T))
    found = spectrum(np.sin(2 * np.pi * 12 * t), t=t)
    assert pair(found, "loudest")[0] == pytest.approx(1, rel=5e-3) and "resampled" in codes(found, "advice")


def test_a_histogram_counts_as_numpy_does():
    y = np.abs(noise(1)).round(6)
    found = results(*lab(y, "histogram: {of: y, bins: 8, range: [0, 2000 mV]}", "{c: centre, N: count}"))
    counts = np.histogram(y, 8, (0, 2))[0]
    assert column(found, "N")[0].tolist() == counts.tolist()
    assert column(found, "N")[1] == pytest.approx(np.sqrt(counts))
    assert column(found, "c")[0] == pytest.approx(np.arange(0.125, 2, 0.25))
    assert found["tables"]["m"]["outside"] == (y > 2).sum()


METER = "instruments: {meter: {scale: 2%, zero: 0.1 V}}\n"


def test_a_meters_zero_and_scale_move_the_classes():
    y, law = 10 + noise(1), "fits: {f: {law: N = A * exp(-(c - mu)^2 / (2 * s^2)), parameters: [A, mu, s]}}"
    recipe, columns = "histogram: {of: y, bins: 12, range: [7, 13]}", "{c: centre, N: count}"
    found, exact = (results(*lab(y, recipe, columns, T, keys, law, METER)) for keys in ("{instrument: meter}", "{}"))
    centres, u = column(found, "c")
    assert u == pytest.approx(np.hypot(0.1, 0.02 * centres))
    (mu, u_mu), (s, u_s) = pair(exact, "f.mu"), pair(exact, "f.s")
    assert pair(found, "f.mu") == pytest.approx((mu, np.linalg.norm([u_mu, 0.1, 0.02 * mu])), rel=0.01)
    assert pair(found, "f.s") == pytest.approx((s, np.hypot(u_s, 0.02 * s)), rel=0.01)


def test_so_they_do_for_a_formula_and_for_readings():
    y = 10 + noise(1)
    recipe = "histogram: {of: y^2, bins: 8, range: [60, 140]}"
    centres, u = column(results(*lab(y, recipe, "{c: centre}", column="{instrument: meter}", first=METER)), "c")
    assert u == pytest.approx(np.hypot(0.2 * np.sqrt(centres), 0.04 * centres), rel=0.005)
    text = "measurements: {v: {readings: [1, 2, 2, 3, 7], unit: V, instrument: meter}}\n"
    centres, u = column(results(METER + text + "tables: {m: {histogram: {of: v, bins: 3}, columns: {c: centre}}}"), "c")
    assert u == pytest.approx(np.hypot(0.1, 0.02 * centres))


def test_a_value_on_an_edge_goes_up_and_whole_numbers_lie_in_the_centre():
    text = "measurements: {v: [%s]}\ntables:\n  m: {histogram: {of: v%s}, columns: {c: centre, N: count}}"
    found = results(text % ("0.1, 0.2, 0.3, 0.3, 0.4", ", width: 0.1, range: [0.1, 0.4]"))
    assert column(found, "N")[0].tolist() == [1, 1, 3]
    found = results(text % ("1, 2, 2, 3, 3, 3, 4, 2, 1, 3", ""))
    assert (column(found, "c")[0].tolist(), column(found, "N")[0].tolist()) == ([1, 2, 3, 4], [2, 3, 4, 1])


@pytest.mark.parametrize(
    ("recipe", "columns", "message"),
    [
        ("peaks: {of: y}", "[position]", "needs `x`"),
        ("peaks: {of: y, x: t}", "{A: {from: hight}}", "did you mean 'height'"),
        ("peaks: {of: y, x: t}", "{A: {from: height, unit: s}}", "cannot be converted"),
        ("peaks: {of: t, x: y}", "[position]", "y is not sorted"),
        ("peaks: {of: height, x: t}", "[height]", "cycle"),
        ("peaks: {of: y, x: t, prominence: 9 V}", "[height]", "nothing in y rises by 9 V"),
        ("peaks: {of: t^2, x: t}", "[height]", "has no maximum between its ends"),
        ("spectrum: {of: y, x: t, range: [0 s, 0.1 s]}", "[amplitude]", "at least 16 rows"),
        ("histogram: {of: y, bins: 0}", "[count]", "from 1 to"),
        ("histogram: {of: y, width: 1e-9}", "[count]", "more than 100,000 classes"),
        ("histogram: {of: y, bins: 3, range: [5, 6]}", "[count]", "no value of y lies within"),
    ],
)
def test_refusals(recipe, columns, message):
    error = refusal(*lab(np.sin(3 * T), recipe, columns))
    assert message in str(error) and error.problems[0].location.line


def noise_of(y, t=T, column="{uncertainty: noise}", first=""):
    found = results(*lab(y, "histogram: {of: t}", "[count]", t=t, column=column, first=first))
    return found["columns"]["d.y"]["uncertainties"][0], codes(found)


@pytest.mark.parametrize(
    "signal", [0 * T, 100 * np.sin(3 * T), 5 * np.sin(60 * T), 5.0 * (T % 2 > 1), 50 * bell(5, 0.03), np.exp(T / 2)]
)
def test_noise_is_unmoved_by_the_signal(signal):
    assert noise_of(signal + noise(0.1)) == (pytest.approx(0.1, rel=0.1), [])


def test_noise_with_uneven_steps():
    t = T + np.random.default_rng(2).uniform(-0.004, 0.004, len(T))
    assert noise_of(100 * np.sin(3 * t) + noise(0.1), t)[0] == pytest.approx(0.1, rel=0.1)


@pytest.mark.parametrize("flaw", ["jitter", "empty cells", "a repeated time", "no time"])
def test_a_loggers_flaws_are_not_taken_for_noise(flaw):
    for seed in range(8):
        rng, rows = np.random.default_rng(seed), np.arange(2000.0)
        t = rows + rng.normal(0, 0.03, 2000) if flaw == "jitter" else rows
        t[500] = t[499 if flaw == "a repeated time" else 500]
        y = (300 * np.sin(t / 95) if flaw == "jitter" else 5 * np.sin(t / 32)) + rng.normal(0, 0.1, 2000)
        cells = np.where(rng.random(2000) < 0.3 * (flaw != "jitter"), "", y.round(6).astype(str))
        found = results(
            f"tables: {{d: {{file: d.csv, columns: {{{'t: {}, ' * (flaw != 'no time')}y: {{uncertainty: noise}}}}}}}}",
            {"d.csv": "t,y\n" + "".join(f"{a:.6f},{b}\n" for a, b in zip(t, cells, strict=True))},
        )
        u = np.nanmax(np.array(found["columns"]["d.y"]["uncertainties"], float))
        assert (u, codes(found)) == (pytest.approx(0.1, rel=0.09), [])


def test_a_right_law_is_not_rejected_for_an_estimated_noise():
    law, t = "fits: {f: {law: y = a * t + b, parameters: [a, b]}}", T[:30]
    labs = (
        lab(t + noise(0.1, 30, seed), "histogram: {of: t}", "[count]", t, "{uncertainty: noise}", law)
        for seed in range(60)
    )
    assert min(results(*one)["fits"]["f"]["p_value"] for one in labs) > 0.01


def test_a_converter_at_its_limit_does_not_hide_the_noise():
    assert noise_of(np.minimum(5 * np.sin(2 * T) + noise(0.1), -2).round(2))[0] == pytest.approx(0.1, rel=0.15)


def test_the_rounding_is_counted_once():
    y, meter = (np.sin(T) * 9 + noise(0.05)).round(1), "instruments: {m: {resolution: 0.1}}\n"
    for keys in ("{uncertainty: noise}", "{uncertainty: noise, instrument: m}"):
        assert noise_of(y, column=keys, first=meter)[0] == pytest.approx(np.hypot(0.05, 0.1 / 12**0.5), rel=0.08)


def test_filtered_noise_has_its_full_size_and_a_warning():
    filtered = np.convolve(noise(0.2, len(T) + 3), np.ones(4) / 4, "valid")
    assert noise_of(5 * np.sin(T) + filtered) == (pytest.approx(0.1, rel=0.15), ["correlated-noise"])


def test_noise_needs_rows():
    assert "at least 10 rows" in str(refusal("tables: {d: {columns: {y: {values: [1, 2, 3], uncertainty: noise}}}}"))


def test_check_judges_claims_on_results_from_traces(tmp_path):
    rest = (
        "fits: {f: {law: tp = T * n + t0, parameters: [T, t0]}}\n"
        'formulas: {area: "integral(y, t)", top: "A[1]"}\n'
        "claimed: {T: 2.000 s, area: 9.99 V*s, top: 3.00 V}"
    )
    recipe, columns = "peaks: {of: y, x: t}", "{n: number, tp: position, A: height}"
    text, files = lab(1 + np.sin(np.pi * T) + noise(0.002), recipe, columns, column="{uncertainty: noise}", rest=rest)
    for name, content in {"lab.yaml": text, **files}.items():
        (tmp_path / name).write_text(content)
    said = subprocess.run([*COMMAND, "check", tmp_path / "lab.yaml"], capture_output=True, encoding="utf-8").stdout
    assert [line.split()[4] for line in said.splitlines() if "[wrong-value]" in line] == ["top"]
