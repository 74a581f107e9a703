"""Made-up look-alikes of what instruments and their programs save."""

import pytest
from pytest import approx

from reportgen.archives import packed
from reportgen.datafiles.inspection import inspect_file
from reportgen.datafiles.read import read_columns
from reportgen.datafiles.request import FileOptions, Wanted
from reportgen.errors import ExperimentError, InputError


def read(content, *keys, name="data", **options):
    """Each column's values and unit. No file here gives cause for a warning."""
    content = content if isinstance(content, bytes) else content.encode()
    selection = read_columns(content, name, FileOptions(**options), [Wanted(key) for key in keys])
    assert selection.notices == ()
    return [(approx(list(column.values), rel=1e-12, abs=0), column.unit) for column in selection.columns]


def spe(calibration, channels="2 5"):
    return (
        f"$SPEC_ID:\nCs-137\n$MEAS_TIM:\n60 61\n$DATA:\n{channels}\n     4\n    90\n    17\n     0\n"
        f"$ROI:\n1\n3 4\n$ENER_FIT:\n0.000000 0.000000\n$MCA_CAL:\n3\n{calibration}\n"
    )


def test_spe_gives_counts_channel_and_energy():
    assert read(spe("1.000000E+000 2.000000E+000 5.000000E-001 keV"), 1, "Channel", "Energy") == [
        ([4, 90, 17, 0], ""),
        ([2, 3, 4, 5], ""),
        ([7, 11.5, 17, 23.5], "keV"),
    ]


def test_spe_without_calibration_or_with_counts_missing():
    with pytest.raises(InputError, match="no column 'Energy'"):
        read(spe("0.000000E+000 0.000000E+000 0.000000E+000"), "Energy")
    with pytest.raises(ExperimentError, match="data:5:1: \\$DATA lists 4 counts"):
        read(spe("0 0 0", channels="0 1023"), 1)


def test_tka_begins_with_two_times():
    assert read("60\n61\n4\n90\n17\n", 1, 2, name="a.TKA") == [([4, 90, 17], ""), ([0, 1, 2], "")]
    assert read("60\n61\n4\n90\n", "Channel", name="a.tka") == [([2, 3], "")]
    assert read("60\n61\n4\n90\n", 1, name="a.tka", skip=2) == [([4, 90], "")]
    assert read("60\n61\n4\n90\n", 1, name="a.txt") == [([60, 61, 4, 90], "")]


@pytest.mark.parametrize(
    "text",
    [
        "X,CH1,Start,Increment,\nSequence,Volt,-3.000000e-01,1.000000e-01\n2,1.5e+00,\n3,2.5e+00,\n4,3.5e+00,\n",
        "CH1,CH2,Start,Increment,\nVolt,Volt,-1.00000e-01,1.00000e-01\n1.5,0,\n2.5,0,\n3.5,0,\n",
        'Bench 4\n"X","CH1","START","INCREMENT"\n"Sequence","Volt","-0.1","0.1"\n"0","1.5"\n"1","2.5"\n"2","3.5"\n',
        "X;CH1;Start;Increment\nSequence;Volt;-1,00E-01;1,00E-01\n0;1,5;;\n1;2,5;;\n2;3,5;;\n",
    ],
)
def test_rigol_time_axis(text):
    assert read(text, "Time", "CH1") == [([-0.1, 0, 0.1], "s"), ([1.5, 2.5, 3.5], "Volt")]


def test_ltspice_steps_make_one_table():
    text = "time\tV(in)\tI(R1)\n" + "".join(
        f"Step Information: R={value} C=1µ  (Run: {run}/2)\n"
        f"0.000000000000000e+00\t{run}.000000e+00\t0.000000e+00\n1.000000000000000e-03\t5.000000e-01\t2.000000e-03\n"
        for run, value in ((1, "500m"), (2, "1.5Meg"))
    )
    assert read(text, "time", "V(in)", "I(R1)", "Step", "R", "C") == [
        ([0, 0.001, 0, 0.001], "s"),
        ([1, 0.5, 2, 0.5], "V"),
        ([0, 0.002, 0, 0.002], "A"),
        ([1, 1, 2, 2], ""),
        ([0.5, 0.5, 1.5e6, 1.5e6], ""),
        ([1e-6] * 4, ""),
    ]


def test_ltspice_complex_cells():
    polar = "Freq.\tV(out)/V(in)\n" + "1.00000000000000e+002\t(-3.01000000000000e+000dB,-4.50000000000000e+001°)\n" * 2
    assert read(polar.encode("cp1252"), 1, 2, 3) == [([100] * 2, "Hz"), ([-3.01] * 2, "dB"), ([-45] * 2, "°")]
    cartesian = "Freq.\tV(out)\n" + "1.00000000000000e+02\t5.00000000000000e-01,-2.50000000000000e-01\n" * 2
    assert read(cartesian, "V(out)", "V(out) imaginary") == [([0.5] * 2, "V"), ([-0.25] * 2, "V")]


CASSY = "".join(
    f"MIN=0\t-5\t\nMAX=4\t5\t\nSCALE=4\t1\t\nDEC=2\t2\t\n"
    f'DEF="Zeit" t / ms\t"Spannung" U_A1 / V\t\n0\t{run},5\t\n1\t7,5\t\n'
    for run in (1, 2)
)


def test_cassy_runs():
    with pytest.raises(InputError) as raised:
        read(CASSY, "U_A1")
    assert raised.value.fix == "choose one with `cells: A5:B7`; `cells: A12:B14`"
    assert read(CASSY, "U_A1", cells="A5:B7") == [([1.5, 7.5], "V")]
    assert read(CASSY, "t", 2, sheet="2") == [([0, 1], "ms"), ([2.5, 7.5], "V")]


def channels(title, symbol, unit, *runs):
    names = f"<quantity>{title}</quantity><symbol>{symbol}</symbol><unit>{unit}</unit>"
    values = ("".join(f"<value>{value}</value>" for value in run) for run in runs)
    return f"<channels>{''.join(f'<channel>{names}<values>{each}</values></channel>' for each in values)}</channels>"


LABX = (
    '<?xml version="1.0" encoding="utf-8"?><cassylab><allchannels>'
    + channels("Index", "n", "", [1, 2], [1, 2, 3])
    + channels("Zeit", "t", "ms", [0, "5E-05"], [0, "5E-05", 0.0001])
    + channels("Frequenz", "f", "Hz", [], [])
    + channels("Spannung", "U_A1", "V", [1, 2], ["5.4049999999999994", 4, 3])
    + "</allchannels></cassylab>"
).encode("utf-8-sig")


@pytest.mark.parametrize(
    "content",
    [LABX, packed({"data.xml": LABX}, b""), packed({"signature.txt": b"x", "data.xml": LABX}, b"")],
    ids=["plain", "zipped", "signed"],
)
def test_labx_stores_time_in_seconds(content):
    assert read(content, "t", 3, sheet="2") == [([0, 5e-5, 1e-4], "s"), ([5.405, 4, 3], "V")]
    with pytest.raises(InputError) as raised:
        read(content, "U_A1")
    assert raised.value.fix == 'choose one with `sheet: "1"`; `sheet: "2"`'


def test_lab():
    quantities = [("Index", "n", ""), ("Zeit", "t", "ms"), ("Frequenz", "f", "Hz"), ("Strom", "I_A1", "A")]
    text = "CL4\n180 0.1\n" + "".join("\n".join(names) + "\n0 10 5 0 1\n" for names in quantities)
    text += "3 5\n1\t0\t0.5\t\n2\t1E-5\t0.25\t\nNAN\tNAN\tNAN\t\n1\t0\t0.7\t\n2\t1E-5\t0.35\t\n1 0\n2 -1\n"
    assert read(text, "t", "I_A1", sheet="2") == [([0, 1e-5], "s"), ([0.7, 0.35], "A")]


PHYPHOX = packed(
    {
        "Accelerometer.csv": b'"Time (s)","Acceleration x (m/s^2)"\n0.0E0,1.5E-1\n1.0E-2,2.5E-1\n',
        "Pressure.csv": b'"Time (s)";"Pressure (hPa)"\n0,0E0;9,9E2\n1,0E0;9,8E2\n',
        "meta/time.csv": b'"event","experiment time"\n"START",0.0E0\n"PAUSE",1.0E0\n',
    },
    b"",
)


def test_phyphox_zip_has_a_sheet_for_each_sensor():
    assert read(PHYPHOX, "Time", "Pressure") == [([0, 1], "s"), ([990, 980], "hPa")]
    assert read(PHYPHOX, 2, sheet="accelerometer") == [([0.15, 0.25], "m/s^2")]
    with pytest.raises(InputError) as raised:
        read(PHYPHOX, 2)
    assert raised.value.fix == "choose one with `sheet: Accelerometer`; `sheet: Pressure`"
    assert "sheet: Accelerometer" in inspect_file(PHYPHOX, "a.zip", FileOptions()).tables_block()
