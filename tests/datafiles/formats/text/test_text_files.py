"""Each file holds the same four readings, in the shape some program or student gives them."""

import gzip
import math

import pytest

from reportgen.datafiles.read import read_columns
from reportgen.datafiles.request import FileOptions, Wanted
from reportgen.errors import ExperimentError, InputError

READINGS = [1.25, 2.5, 3.75, 6.5]


def rows(template, mark="."):
    """The template once for each reading, with {i} its number, {t} its time and {x} its value."""
    cells = [(i, f"{i / 2:.2f}".replace(".", mark), f"{x:.2f}".replace(".", mark)) for i, x in enumerate(READINGS)]
    return "".join(template.format(i=i + 1, t=t, x=x) + "\n" for i, t, x in cells)


def read(text, key, **options):
    content = text if isinstance(text, bytes) else text.encode()
    return read_columns(content, "data.csv", FileOptions(**options), [Wanted(key)])


def present(selection):
    return [value for value in selection.columns[0].values if not math.isnan(value)]


CLEAN = {
    "comma": ("t,x\n" + rows("{t},{x}"), "x", ""),
    "semicolon and decimal point": ("t;x\n" + rows("{t};{x}"), "x", ""),
    "spaces and decimal comma": ("t x\n" + rows(" {t}   {x}", ","), "x", ""),
    "pipes": ("| t | x |\n|---|---|\n" + rows("| {t} | {x} |"), "x", ""),
    "quoted decimal commas": ('"t","x"\n' + rows('"{t}","{x}"', ","), "x", ""),
    "unquoted decimal commas": ("t,x\n" + rows("{t},{x}", ","), "x", ""),
    "comma and space, unit beside": (rows("{x}, V", ","), 1, "V"),
    "comma and space, decimal points": ("t, x\n" + rows("{t}, {x}"), "x", ""),
    "one column": (rows("{x}"), 1, ""),
    "one column of decimal commas": ("x (cm)\n" + rows("{x}", ","), "x", "cm"),
    "one column with units": ("x\n" + rows("{x} cm"), "x", "cm"),
    "one column under a spaced header": ("Period of swing (s)\n" + rows("{x}"), "period of swing", "s"),
    "units in the cells": ("t;x\n" + rows("{t} s;{x} mV", ","), "x", "mV"),
    "exponents": ("x;y\n1,25E+0;1\n25E-1;1\n0,375e1;1\n+6,5;1\n", "x", ""),
    "separator hint": ("sep=;\nt;x\n" + rows("{t};{x}", ","), "x", ""),
    "aligning tabs": ("time\t\tx\n0\t\t1.25\n0.5\t\t2.5\n1.000000\t3.75\n1.5\t\t6.5\n", "x", ""),
    "double tabs in the rows only": ("t\tx\n" + rows("{t}\t\t{x}"), "x", ""),
    "tabs and spaces": (rows("{i} {t}\t{x}"), 3, ""),
    "labels with spaces": ("run\tx\n" + rows("Run {i}\t{x}"), "x", ""),
    "labels with commas": ("run;x\n" + rows("left, {i};{x}", ","), "x", ""),
    "labels with a hash": ("run,x\n" + rows("#{i},{x}"), "x", ""),
    "remarks nobody asked for": ("t,x,note\n0,1.25,ok\n1,2.5,\n2,3.75,7\n3,6.5,bumped\n", "x", ""),
    "trailing separators": ("t,x,\n" + rows("{t},{x},"), "x", ""),
    "trailing separators in the rows only": ("t,x\n" + rows("{t},{x},"), "x", ""),
    "titles": ("Pendulum, group 7\nRoom 12, 2024\n\nt,x\n" + rows("{t},{x}"), "x", ""),
    "settings, then a header": ("Gain,5\nRate,10\nModel,A\n\nt,x\n" + rows("{t},{x}"), 2, ""),
    "settings touching the data": ("Gain,5\nRate,10\nPoints,4\n" + rows("{t},{x}"), 2, ""),
    "many settings": ("Setting is 35 kV\n" * 30 + "t,x\n" + rows("{t},{x}"), 2, ""),
    "a lone number above": ("2024\nt,x\n" + rows("{t},{x}"), 2, ""),
    "settings beside, header": ("t,x,,mass,5\n0,1.25,,length,7\n1,2.5,,,\n2,3.75,,,\n3,6.5,,,\n", "x", ""),
    "comment header": ("# made by hand\n# t (s)  x (mm)\n" + rows("{t} {x}"), "x", "mm"),
    "comment header with tabs": ("#\tt\tx\n" + rows("{t}\t{x}"), "x", ""),
    "comment after the header": ("t,x\n# warm-up done\n" + rows("{t},{x}"), "x", ""),
    "percent comments": ("% t x\n" + rows("{t} {x}"), "x", ""),
    "spaced header with units": ("t / s x / mm\n" + rows("{t} {x}"), "x", "mm"),
    "column named #": ("#,x\n" + rows("{x},{i}"), "#", ""),
    "column named 2": ("L,2,3\n" + rows("{i},{x},{t}"), "2", ""),
    "column named 100": ("L,100,200\n" + rows("{i},{x},{t}"), 100, ""),
    "columns named by quantities": ("t,10 V,20 V\n" + rows("{t},{x},{i}"), "10 V", ""),
    "t and T": ("t,T\n" + rows("{t},{x}"), "T", ""),
    "symbols that are units too": ("Pendulum,\nm,s\n" + rows("{t},{x}"), 2, ""),
    "symbols under names": ("Mass,Volume\nm,V\n" + rows("{t},{x}"), "V", ""),
    "wrapped header": ('"Time\n(s)","Length\n(cm)"\n' + rows("{t},{x}"), "length", "cm"),
    "units below": ("Zeit;Spannung\nSekunden;Volt\n" + rows("{t};{x}", ","), "Spannung", "Volt"),
    "units above": ("s;cm\nt;x\n" + rows("{t};{x}"), "x", "cm"),
    "unit not understood": ("t (s),I (a.u.)\n" + rows("{t},{x}"), "I", "a.u."),
    "phyphox": ('"Time (s)","Acceleration x (m/s^2)"\n' + rows("{t}E0,{x}E0"), "acceleration x", "m/s^2"),
    "Tracker": ("mass_A\nt\tx\tv_{x}\n" + rows("{t}\t{x}\t", ","), "x", ""),
    "Tracker, two masses": (",mass A,,mass B,\nt,x,y,x,y\n" + rows("{t},1,2,{x},3"), "mass B x", ""),
    "Capstone": ('Time (s) Run #1,"Angle, Ch 1 (rad) Run #1"\n' + rows("{t},{x}"), "Angle", "rad"),
    "Capstone, runs above": ("Run #1\tRun #1\nTime (s)\tForce (N)\n" + rows("{t}\t{x}"), "Force", "N"),
    "Logger Pro csv": ('"Latest: Time (s)","Latest: Force (N)"\n' + rows("{t},{x}"), "Force", "N"),
    "Logger Pro text": (
        "Vernier Format 2\ncart.cmbl 5/5/2019 9:37:43 .\nRun 1\nTime\tForce\nt\tF\ns\tN\n\n" + rows("{t}\t{x}"),
        "Force",
        "N",
    ),
    "CASSY": (
        'MIN=0\t-1\nSCALE=1\t1\nDEF="Zeit" t / s\t"Weg" s_A1 / cm\n' + rows("{t}\t{x}", ","),
        "s_A1",
        "cm",
    ),
    "CASSY Lab 2": ("Zeit t / s;Spannung U_A1 / V\n" + rows("{t};{x}", ","), "Spannung", "V"),
    "Rigol": ("X,CH1,Start,Increment,\nSequence,Volt,-1e-3,1e-6\n" + rows("{i},{x},"), "CH1", "Volt"),
    "Keysight": ("x-axis,1\nsecond,Volt\n" + rows("+{t}E-03,+{x}E+00"), "1", "Volt"),
    "Siglent": (
        "Record Length,Analog:4\nVertical Scale,0.5\nSource,CH1\nSecond,Volt\n" + rows("{t},{x}"),
        2,
        "Volt",
    ),
    "Tektronix": (
        "Model,X1\nRecord Length,4\nGating,0.0% to 100.0%\nLabel,\nTIME,CH1\n" + rows("{t},{x}"),
        2,
        "",
    ),
    "LabVIEW": (
        "Channels\t1\nX0\t0.0\n***End_of_Header***\nX_Value\tU\tComment\n" + rows("{t}\t{x}"),
        "U",
        "",
    ),
    "Arduino time stamps": ("10:00:00.100 -> t,x\n" + rows("10:00:0{i}.100 -> {t},{x}"), "x", ""),
    "Arduino labels": (rows("Time: {t} s Distance: {x} cm"), "Distance", "cm"),
    "Arduino labels between commas": (rows("Time:{t},Distance:{x}"), "Distance", ""),
    "Arduino labels on their own lines": ("Ready\n" + rows("t = {t}\nx = {x} cm"), "x", "cm"),
    "Arduino stamps and labels": (rows("10:00:0{i}.100 -> Distance: {x}"), "Distance", ""),
    "numbered columns": (",1,2\n" + rows("{i},{x},{t}"), "1", ""),
    "units row with dashes": ("n,t,x\n-,s,cm\n" + rows("{i},{t},{x}"), "x", "cm"),
    "units row with a one": ("n,t,x\n1,s,cm\n" + rows("{i},{t},{x}"), "x", "cm"),
    "date above": ("01.03.2024 10:00\n" + rows("{t} {x}"), 2, ""),
    "header among other numbers": ("n,a\n1,\n2,\n3,x\n" + rows("{i},{x}"), "x", ""),
    "saved from one column, quoted": ('"t,x"\n' + rows('"{t},{x}"'), "x", ""),
    "saved from one column, padded": ("t,x;;\n" + rows("{t},{x};;"), "x", ""),
    "remark beyond the header": ("t (s);x (m)\n0;1,25\n1;2,5\n2;3,75\n3;6,5;bumped\n", 2, "m"),
    "short first and last rows": ("t\tx\tv\n0\t1.25\n1\t2.5\t1\n2\t3.75\t1\n3\t6.5", "x", ""),
    "header wider than its rows": ("t / s x / m/s^2\n" + rows("{t}0000 {x}"), "x", "m/s^2"),
    "ampersands": ("# t,x\n" + rows("{t} & {x}"), "x", ""),
    "LaTeX rows": ("\\toprule\n$t$ & $x$ / cm \\\\\n" + rows("{t} & ${x}$ \\\\\n\\hline"), "x", "cm"),
    "double tabs and no header": (rows("{t}\t\t{x}"), 2, ""),
    "double tabs counted one by one": (rows("{t}\t\t{x}"), 3, ""),
    "tabs beside commas": ("# t, x\n0 \t,  1.25\n1\t ,2.5\n2\t ,3.75\n3\t ,6.5\n", 2, ""),
    "first row split differently": ("t;x\n0,1.25\n1;2.5\n2;3.75\n3;6.5\n", "x", ""),
    "last row split differently": ("t\tx\n0\t1.25\n1\t2.5\n2\t3.75\n3 6.5\n", "x", ""),
    "comment after a reading": ("t\tx\n0\t1.25\n1\t2.5 # door open\n2\t3.75\n3\t6.5\n", "x", ""),
    "header twice, with a result": ("t,x (cm),mean\nt,x (cm),3.5\n" + rows("{t},{x},7"), "x", "cm"),
    "header on each page": ("t,x\n0,1.25\n1,2.5\nt,x\n2,3.75\n3,6.5\n", "x", ""),
    "settings as a header": ("load,100,200\n" + rows("t{i},{x},{t}"), "100", ""),
    "full-width digits": ("ｔ，ｘ\n０，１．２５\n１，２．５\n２，３．７５\n３，６．５\n", "x", ""),
    "double tabs with padding": ("#t\tx\n" + rows("{t}\t  \t{x}"), "x", ""),
    "settings with a word, touching the data": ("Type;A7\nRBW;30\nMode;OFF\nValues;4\n" + rows("{t};{x}"), 2, ""),
    "remarks under the names": ("t (s),x (cm),n\nclock,a / b,\n" + rows("{t},{x},1"), "x", "cm"),
    "unit for one column only": ("a\tb\tx\n\t\tx [cm]\n" + rows("{i}\t{t}\t{x}"), "x", "cm"),
    "setting above is no unit": ("Length (cm),50\nx,t\n" + rows("{x},{t}"), "x", ""),
    "setting above one column": ("#I = 1.5 A\n#T/s\n" + rows("{x}"), "T", "s"),
    "title above one column": ("#second mode\n#f in MHz\n" + rows("{x}"), "f", "MHz"),
    "settings after an empty corner": (",10,30\n" + rows("{i},{x},{t}"), "10", ""),
    "units above numbered channels": ("second,Volt,Volt\nx,1,2\n" + rows("{t},{x},0.5"), "1", "Volt"),
    "unfinished setting above the header": ("mass =\n\n# Period (s)\n" + rows("{i}\t{x}"), "Period", "s"),
    "Cyrillic code page": (("Время, с;Ток (мА)\n" + rows("{t};{x}")).encode("cp1251"), "Ток", "мА"),
    "Chinese code page": (("时间/s,间距/μm\n" + rows("{t},{x}")).encode("gbk"), "间距", "μm"),
    "Japanese code page": (("時間[s],電圧[mV]\n" + rows("{t},{x}")).encode("cp932"), "電圧", "mV"),
    "accents in a row": (("Größe;Pressão (Pa);Variações\n" + rows("{t};{x};1")).encode("cp1252"), "Pressão", "Pa"),
    "every other row blank": ("t,x\n\n" + rows("{t},{x}\n"), "x", ""),
    "names of several words between spaces": ("Elapsed time (s) Light level (mV)\n" + rows("{t} {x}"), 2, "mV"),
    "remark after the header": ("# t in s  x in mm  taken with L = 5 cm\n" + rows("{t}  {x}"), "x", "mm"),
    "more tabs in the header": ("t (s)\t\tx (mm)\tn\n" + rows("{t}\t{x}\t7"), 2, "mm"),
    "comment mark before each name": ("# t ( s )\t# x ( mm )\n" + rows("{t}\t{x}"), "x ( mm )", "mm"),
    "section title above the header": ("[DATA]\nx\tt\n" + rows("{x}\t{t}"), "x", ""),
    "rule below the data": ("| t | x |\n" + rows("| {t} | {x} |") + "---------\n", "x", ""),
    "time stamp above the data": ("02/07/2019 13:57:13\nLT: 179.87\n\n" + rows("{t}\t{x}"), 2, ""),
    "name with LaTeX's dollars": ("$t$ [s] & $x$ [mm] \\\\\n" + rows("{t} & {x} \\\\"), "$x$ [mm]", "mm"),
    "log after a line with another name": ("dark (2ms): 0\n" + rows("count: {x}"), "count", ""),
    "units below the data": ("n,t,x\n" + rows("{i},{t},{x}") + "Einheiten,s,mm\n", "x", "mm"),
    "units in settings beside the data": (
        "Record Length,4,,0,1.25\nVertical Units,V,,1,2.5\nHorizontal Units,s,,2,3.75\n,,,3,6.5\n",
        5,
        "V",
    ),
    "units in settings over each channel": (
        "Horizontal Units,S,\nVertical Units,V,A\nLabel,,\nTIME,CH1,CH2\n" + rows("{t},{i},{x}"),
        "CH2",
        "A",
    ),
    "remark after units with slashes": ("#T/°C x/mm big ball\n" + rows("{t} {x}"), "x", "mm"),
    "comment marks between the names": ("## time # size\n## s # mm\n\n" + rows("{t} {x}"), "size", "mm"),
    "prefix apart from its unit": ("#n=4 d=10mm\n#x/mikro s f/Hz\n" + rows("{x} {t}"), "x", "mikro s"),
    "comma within a name": ("#x/mm  rate,R/Hz\n" + rows("{x}\t{t}"), "x", "mm"),
    "setting that has two words": ("# t / s  x / mm\n# 6 Hz\n" + rows("{t} {x}"), 2, "mm"),
    "names and units in turn": ("# U V I mA\n" + rows("{t} {x}"), "I", "mA"),
    "space after each slash": ("# t/ s x/ mm\n" + rows("{t} {x}"), "x", "mm"),
    "a line for each column": ("# Column 1: time (s)\n# Column 2: x (mm)\n" + rows("{t} {x}"), "x", "mm"),
    "capital K in each cell": (rows("{t} {x}KPa"), 2, "KPa"),
    "settings with units over the columns": ("#span=2(ps)\n,#range=5(uV)\n#size=4\n" + rows("{t},{x}"), 2, ""),
    "a line of many settings": ("U 0: 5\tU 1: 7\tT: 21\nday&time: 08Apr\n\n" + rows("{t}\t{x}"), 2, ""),
    "list of settings above a wide table": ("RATE\t500\nKIND\t3D\nMARKER\tpuck\n" + rows("{i}\t{t}\t{x}\t0"), 3, ""),
    "setting under the header": ("t\tx\nTest time: 2025-04-10 08:55:23\n" + rows("{t} {x}"), "x", ""),
    "start under the header": ("t\tx\ty\nt = 0 at:\t2019-10-02 10.29\n" + rows("{t}\t{x}\t7"), "x", ""),
    "sections": ("[Header]\n#Length;4\n[Data]\n" + rows("{t};{x}") + "[EndOfFile]\n", 2, ""),
    "end mark": (">>>Begin Spectral Data<<<\n" + rows("{t}\t{x}") + ">>>End Spectral Data<<<\n", 2, ""),
    "names of several words, lined up": ("Run Name Time   Arm length\n" + rows("drop     {t}   {x}"), "Arm length", ""),
    "trailing tab missing in the first row": ("0\t1.25\n1\t2.5\t\n2\t3.75\t\n3\t6.5\t\n", 2, ""),
    "indented, with tabs and spaces": ("\t 1.25\t\t0\n\t 2.5\t   1\n\t 3.75\t  2\n\t 6.5\t   3\n", 1, ""),
    "NumPy's arrays of one number": ("t,x\n" + rows("{t},[{x}]"), "x", ""),
    "NumPy's rows": (rows(" [{t} {x}]"), 2, ""),
    "Python's tuples": (rows("(np.float64({t}), np.float64({x}))"), 2, ""),
    "Python's bytes": (rows("b'{x}\\r\\n'"), 1, ""),
    "count as a unit": ("x/#,U/V\n" + rows("{x},{t}"), "x", ""),
    "dashes between the names": ("# t --- x\n" + rows("{t} {x}"), "x", ""),
    "indented by a tab": (rows("\t{x}\t{t}"), 1, ""),
    "name above the last column alone": (",,x (mm)\nFrame,Time,Ref. System:\n" + rows("{i},{t},{x}"), "x", "mm"),
    "descriptions under the names": ("t (s),x (V)\nby the clock,U / I\n" + rows("{t},{x}"), "x", "V"),
    "points between the names": ("t.x.y\n" + rows("{t}\t{x}\t7"), "x", ""),
    "a name once more, with its unit": ("t\tx\n\t\tx [kHz]\n" + rows("{t}\t\t{x}"), "x", "kHz"),
    "header before every row": (rows("#t\tx\n{t}\t{x}"), "x", ""),
    "label before the names": ("<data>: t(s) x(mm)\n" + rows("{t} {x}"), "x", "mm"),
    "setting after the names": ("#t/s x/mm || L=77.4cm\n" + rows("{t} {x}"), "x", "mm"),
    "comment after the last cell": ("n, x\nNa, 1.25 # annihilation\nCo, 2.5\nCs, 3.75\nBa, 6.5\n", "x", ""),
    "closing comment": ("t,x\n" + rows("{t},{x}") + "# stopped at 14:16 after 4 points\n", "x", ""),
    "dollars around the cells": ("t,x\n" + rows("{t},${x} \\pm 0.05$"), "x", ""),
    "name in LaTeX": ("t;\\(x_{\\mathrm{max}}\\)/K\n" + rows("{t};{x}"), "x_max", "K"),
    "remark in the header, unit beside": ("t  x (peak-to-peak)\n" + rows("{t} s  {x} V"), "x", "V"),
    "corner of an image": ("\t1.5\t2.5\t3.5\t4.5\t5.5\n" + rows("{t}\t{x}\t7\t8\t7\t8"), "1.5", ""),
    "setting after names without units": ("#n x phi=10_deg\n" + rows("{i} {x}"), "x", ""),
    "name and symbol": ("#Pressure p/mbar N_1 N_2 __ from 10 mbar\n" + rows("{x} {i} {i}"), "p", "mbar"),
    "number of": ("# of turns\tt\n" + rows("{x}\t{t}"), "# of turns", ""),
    "settings over groups of columns": ("d=2,,d=3,\nt,x,t,x\n" + rows("{t},7,{t},{x}"), "d=3 x", ""),
    "header once more, with results": ("t,x,y,mean\nt,x,y,3.5\n" + rows("{t},{x},7,3.5"), "x", ""),
    "marks for a lost marker": ("1\t1.25\to\to\n2\t2.5\to\to\n3\t3.75\t7\t8\n4\t6.5\t7\t8\n", 2, ""),
    "name without its remark": ("t,Intensity (counted)\n" + rows("{t},{x}"), "Intensity", ""),
    "name before arbitrary units": ("t,Intensity in a.u.\n" + rows("{t},{x}"), "Intensity", ""),
    "hash within a label": ("id,x\n" + rows("Run {i} # again,{x}"), "x", ""),
    "conditions in a short header": ("U (V) at d=5cm,I (mA) at d=5cm\n" + rows("{t},{x},ok"), 2, "mA"),
    "sample named like a mean": ("name,x\nMedia only,1.25\nE coli,2.5\nYeast,3.75\nMix,6.5\n", "x", ""),
    "slashes for no unit": ("t,x\n/,/\n" + rows("{t},{x}"), "x", ""),
    "units above, after a word": ("Sequence,Volt,Volt\nX,CH1,CH2\n" + rows("{i},{x},{t}"), "CH1", "Volt"),
    "list of lists": ("[" + rows("[{t},\t{x}],\t"), 2, ""),
    "name with a hash": ("#runs,t\n" + rows("{x},{t}"), "#runs", ""),
    "names that line up by chance": (
        "V x VErr IErr\n-30 1.25 1.0 0.001\n-25 2.5 1 1\n-35 3.75 1 1\n-7 6.5 1 1\n",
        "x",
        "",
    ),
    "numbers for names, and a setting": ("2,3,T(°C)\n0.5,1.25,18.5\n1.5,2.5,\n2.5,3.75,\n3.5,6.5,\n", "3", ""),
    "quotient by its numerator": ("B,q/m\n" + rows("{t},{x}"), "q", ""),
    "count without its period": ("n,decays_in_5_sec\n" + rows("{i},{x}"), "decays_in_5", ""),
    "dates": ("date;x\n" + rows("0{i}.03.2024;{x}", ","), "x", ""),
    "dates and times": ("date,x\n" + rows("2024-03-01 10:00:0{i},{x}"), 2, ""),
}


@pytest.mark.parametrize(("text", "key", "unit"), CLEAN.values(), ids=CLEAN)
def test_ordinary_file_reads_like_a_clean_one(text, key, unit):
    selection = read(text, key)
    assert (list(selection.columns[0].values), selection.columns[0].unit) == (READINGS, unit)
    assert selection.notices == ()


TABLE = "t,x\n" + rows("{t},{x}")
MISSING = ("∞", "OL", "NaN", "#DIV/0!", "9.9E37", "1e999", "1.#QNAN0", "/", "?", "-" * 9)
WARNED = {
    "blank row": ("t,x\n0,1.25\n1,2.5\n\n2,3.75\n3,6.5\n", "skipped-line", 4),
    "comment": ("t,x\n0,1.25\n#1,9.9\n1,2.5\n2,3.75\n3,6.5\n", "skipped-line", 3),
    "message": ("t,x\n0,1.25\n1,2.5\nsensor timeout\n2,3.75\n3,6.5\n", "skipped-line", 4),
    "message with a number": ("t x\n0 1.25\n1 2.5\nerror 5 on port\n2 3.75\n3 6.5\n", "skipped-line", 4),
    "subtotal": ("t,x\n0,1.25\n1,2.5\nsum,3.75\n2,3.75\n3,6.5\n", "skipped-line", 4),
    "text in another column": ("t,x\n0,1.25\nlate,2.5\n2,3.75\n3,6.5\n", "labelled-row", 3),
    "header too short": ("t;x\n" + rows("{t};{x};7"), "short-header", 2),
    "footer": (TABLE + "end of log\n", "skipped-line", 6),
    "cut-off last line": ("t,x,y\n" + rows("{t},{x},7") + "2.00,8.", "skipped-line", 6),
    "lines run together": ("t,x\n0,1.25\n1,2.5\n7,7.11,8.2\n2,3.75\n3,6.5\n", "skipped-line", 4),
    "labelled sum": (TABLE + "sum,14\n", "skipped-line", 6),
    "labelled totals after a gap": (TABLE + "\nmean,3.5\nspread,2.2\n", "skipped-line", 7),
    "mean under labels": ("run,x\n" + rows("R{i},{x}") + "Mean,3.5\n", "skipped-line", 6),
    "stray number": (TABLE + ",\n,42\n", "stray-number", 7),
    "sums after a gap": (TABLE + ",\n3.00,14.00\n", "stray-number", 7),
    "sum with no gap": (TABLE + ",14\n", "stray-number", 6),
    "sum of one column": ("x\n" + rows("{x}") + "\n14\n", "stray-number", 7),
    "sum beside a longer column": (TABLE + "2,\n3,14\n4,\n", "stray-number", 7),
    "label and mean in the column": (TABLE + "2,\n3,mean\n4,3.5\n", "stray-number", 7),
    "mean with a name of its own": ("run,x\n" + rows("R{i},{x}") + "x_mean,3.5\n", "skipped-line", 6),
    "mean without a label": ("x\n" + rows("{x}") + "3.500\n", "stray-number", 6),
    "calculated number below": (TABLE + ",1.8708286933869707\n", "stray-number", 6),
    "commented first row": ("t,x\n#0,9.9\n" + rows("{t},{x}"), "skipped-line", 2),
    "many commented rows": ("t,x\n" + "#0,9.9\n" * 20 + rows("{t},{x}"), "skipped-line", 2),
    "mean before the readings": ("n,kind,x\n0,run AVG,3.5\n" + rows("{i},run SUB,{x}"), "skipped-line", 2),
    "zeros that fill the table": (TABLE + "0,0\n" * 10, "skipped-line", 6),
    "single values below labelled rows": ("n;x;y;z\n" + rows("r{i};{x};1;2") + "\nV1;1.5\nV2;1.4\n", "skipped-line", 7),
    "more names than columns": ("# t (s), x (V), y (V)\n" + rows("{t}\t{x}"), "short-header", 1),
    "means that fill their row": ("u,x\n4,1.25\n1,2.5\n3,3.75\n2,6.5\n2.5,3.5\n", "skipped-line", 6),
    "count of the lines": ("t,x\n4\n" + rows("{t},{x}"), "skipped-line", 2),
    "count above one column": ("x\n4\n" + rows("{x}"), "skipped-line", 2),
    "fewer names than columns": ("# t/s x/mm\n" + rows("{t} {x} 0.1"), "short-header", 2),
    "lone row of an earlier run": ("t,x\n# 5 Hz\n9,9.5\n# 6 Hz\n" + rows("{t},{x}"), "other-table", 5),
    "total below a total at the top": ("n,kind,x\n0,mean,\n" + rows("{i},run,{x}") + ",std,2.2\n", "skipped-line", 7),
    "numbers above the header": ("7,9.9\nt,x\n" + rows("{t},{x}"), "skipped-line", 1),
    "reading after a gap": ("t,x\n0,1.25\n1,2.5\n2,3.75\n3,\n4,6.5\n", "after-gap", 6),
    **{mark: (TABLE + f"2,{mark}\n", "overflow", 6) for mark in MISSING},
}


@pytest.mark.parametrize(("text", "code", "line"), WARNED.values(), ids=WARNED)
def test_what_is_left_out_is_warned_about(text, code, line):
    selection = read(text, "x")
    assert present(selection) == READINGS
    assert (code, line) in [(notice.code, notice.location.line) for notice in selection.notices]


def test_names_before_a_numbered_series_are_samples():
    selection = read("gas,x\nargon,1\nneon,2\n" + rows("mix{i},{x}"), "x")
    assert (present(selection), selection.notices) == ([1, 2, *READINGS], ())


def test_units_that_fit_no_columns_are_not_lost_in_silence():
    text = "trial number drop height (cm) fall time\n" + rows("{i} {x} {t}")
    [notice] = read(text, 2).notices
    assert (notice.code, "`skip: 1`" in notice.message) == ("short-header", True)
    assert read(text, 2, skip=1).notices == ()


def test_column_of_settings_is_not_the_start_of_the_data():
    selection = read("Slits\n10\n10\n10\nAuto zero off\n" + rows("{t}\t{x}"), 2)
    assert (list(selection.columns[0].values), list(selection.lines)) == (READINGS, [6, 7, 8, 9])


def test_resistors_are_marked_with_prefixes():
    assert present(read("n;R\n1;820\n2;4,7k\n3;220k\n4;1M\n", "R")) == [820, 4700, 220_000, 1_000_000]
    for text in ("n;T\n1;295k\n2;300k\n", "n;R (kΩ)\n1;2.2\n2;4.7k\n"):
        with pytest.raises(ExperimentError, match="is not a number"):
            read(text, 2)


def test_label_that_comes_again_is_no_total():
    text = "resistor;x\n" + "".join(f"{label};{x}\n" for label in ("1", "2", "both") for x in READINGS)
    assert present(read(text, "x")) == READINGS * 3


@pytest.mark.parametrize("decimal", [None, "comma"])
def test_degrees_minutes_and_seconds(decimal):
    [column] = read("n;phi\n1;12°30'\n2;-0°15′36″\n3;128*45'18\"\n4;90°\n", "phi", decimal=decimal).columns
    assert (list(column.values), column.unit) == ([12.5, -0.26, 128.755, 90], "°")
    with pytest.raises(ExperimentError, match="is not a number"):
        read("n;phi\n1;12°30'\n2;12°75'\n", "phi", decimal=decimal)


def test_angles_are_not_rounded():
    assert present(read("n;phi\n1;12°20'\n2;-0°0'1\"\n", "phi")) == pytest.approx([37 / 3, -1 / 3600], rel=1e-14)


def test_symbols_that_head_the_next_table_are_no_units():
    assert read(TABLE + "m,V\n7,8\n9,10\n", "x").columns[0].unit == ""


def test_lone_numbers_above_a_long_table_are_no_readings():
    selection = read("27.7\n10.0\n" + rows("{t} {x}") * 8, 2)
    assert (list(selection.columns[0].values), [n.location.line for n in selection.notices]) == (READINGS * 8, [1, 2])


def test_header_with_a_number_begins_another_table():
    with pytest.raises(InputError, match="2 tables"):
        read("6.1,a,lg a\n" + rows("{i},{t},{x}") + "\n4.2,a,lg a\n" + rows("{i},{t},{x}"), 3)


def test_units_for_more_columns_than_there_are():
    assert [notice.code for notice in read("# U/V I/mA R/Ω\n" + rows("{t} {x}"), 2).notices] == ["short-header"]


def test_runs_may_be_lettered():
    with pytest.raises(InputError, match="2 tables"):
        read("## A ##\n" + rows("{x}") + "\n## B ##\n" + rows("{x}"), 1)


def test_cut_off_first_line_does_not_shift_the_columns():
    selection = read("5,7\n" + rows("{t},{x},7"), 2)
    assert present(selection) == READINGS
    assert selection.notices[0].location.line == 1


def test_bare_decimal_commas_are_read_with_a_warning():
    selection = read("13,2\n12,4\n14,1\n", 1)
    assert (present(selection), selection.notices[0].code) == ([13.2, 12.4, 14.1], "decimal-mark")


def test_reading_that_equals_the_mean_stays():
    assert present(read("a,x\n1,2.01\n2,2.03\n3,2.02\n,2.02\n", "x")) == [2.01, 2.03, 2.02, 2.02]


def test_readings_in_one_row_suggest_transposing():
    assert "transpose" in read("1.25 2.5 3.75 6.5\n", 1).notices[0].message


def test_many_skipped_lines_are_summarised():
    selection = read("t,x\n" + "1,2.5\n2,3.5\n3,4.5\nno echo\n" * 500, "x")
    assert len(selection.lines) == 1500
    assert len(selection.notices) == 4


def test_gaps_between_spaces_keep_their_columns():
    selection = read("a     b\n1.0   1.25\n2.0   2.50\n      3.75\n      6.50\n", "b")
    assert present(selection) == READINGS


def test_position_that_is_also_a_header_is_warned_about():
    selection = read("L,1,2\n" + rows("{i},{x},{t}"), 2)
    assert present(selection) == READINGS
    assert 'from: "2"' in selection.notices[0].message


def test_one_stray_byte_does_not_spoil_utf8():
    assert present(read("Größe".encode() + b",\xb5\n" + rows("{x},{t}").encode(), "Größe")) == READINGS


@pytest.mark.parametrize("encoding", ["utf-8", "utf-8-sig", "utf-16", "utf-16-le", "utf-16-be", "utf-32", "cp1252"])
@pytest.mark.parametrize("end", ["\n", "\r\n", "\r", "\r\r\n"])
def test_encodings_and_line_ends(encoding, end):
    text = ("t;Länge (µm)\n" + rows("{t};{x}", ",")).replace("\n", end) + "\0"
    selection = read(text.encode(encoding), "länge")
    assert (present(selection), selection.columns[0].unit, selection.lines) == (READINGS, "µm", [2, 3, 4, 5])


@pytest.mark.parametrize(
    ("cells", "typed"),
    [
        (["2,50", "-0,100", "1,62E+2"], ["2.50", "-0.100", "1.62E+2"]),
        (["1.234,5", "987,0"], ["1234.5", "987.0"]),
        (["1,234.5", "1,234,567", "2,345"], ["1234.5", "1234567", "2345"]),
        (["1 234,5", "1\u202f000", "1'000"], ["1234.5", "1000", "1000"]),
        (["1,234", "0,987"], ["1.234", "0.987"]),
        (["1.234", "2.345"], ["1.234", "2.345"]),
        (["1.25", "2,50", "−3"], ["1.25", "2.50", "-3"]),
        (["58.20", "1:23.45"], ["58.20", "83.45"]),
        (["23:59:59", "00:00:01"], ["86399", "86401"]),
        (["09:43:00", "09:44"], ["34980", "35040"]),
        (["59:58", "1:00:02"], ["3598", "3602"]),
        (["2024-03-01 23:00:00", "2024-03-02", "2024-03-02 01:00:00"], ["82800", "86400", "90000"]),
        (["11:59:00 AM", "1:00:00 PM"], ["43140", "46800"]),
        (["31.01.2024 23:00:00", "01.02.2024 01:00:00"], ["82800", "90000"]),
    ],
)
def test_numbers_keep_their_digits(cells, typed):
    column = read("n;x\n" + "".join(f"1;{cell}\n" for cell in cells), "x").columns[0]
    assert list(column.typed) == typed
    assert list(column.values) == list(map(float, typed))
    assert column.unit == ("s" if ":" in cells[-1] else "")


@pytest.mark.parametrize(
    ("text", "key", "options", "values"),
    [
        ("1,25\n2,50\n", 1, {"decimal": "comma"}, [1.25, 2.5]),
        ("1,25\n2,50\n", 1, {"delimiter": "comma"}, [1, 2]),
        ("1,25\n2,50\n", 2, {}, [25, 50]),
        ("1,05\n2,50\n", 1, {}, [1.05, 2.5]),
        ("x;y\n987;1\n1,234;1\n", "x", {"decimal": "point"}, [987, 1234]),
        ("x;y\n1.234;1\n2.345;1\n", "x", {"decimal": "comma"}, [1234, 2345]),
        ("9,9.5\n1,2.5\n", 2, {"skip": 1}, [2.5]),
        (TABLE, 1, {"cells": "B3:B4"}, [2.5, 3.75]),
        (TABLE, "x", {"cells": "A3:B4"}, [2.5, 3.75]),
        (TABLE + ",\n,42\n", "x", {"cells": "A1:B7"}, [*READINGS, 42]),
        (TABLE + "\n" + TABLE, "x", {"cells": "A:B"}, READINGS * 2),
        ("Title,,\nt,0,1\nx,1.25,2.5\n", "x", {"transpose": True}, [1.25, 2.5]),
        ("т;x\n1;2\n".encode("cp1251"), "т", {"encoding": "cp1251"}, [1]),
    ],
)
def test_options_settle_what_cannot_be_guessed(text, key, options, values):
    assert present(read(text, key, **options)) == values


def test_labels_and_missing_cells_stay_in_their_rows():
    wanted = [Wanted("x"), Wanted("metal", text=True)]
    x, metal = read_columns(b"metal,x,y\nCu,,1\nAl,2.0,2\n,,3\n", "a.csv", FileOptions(), wanted).columns
    assert (list(x.typed), list(metal.typed)) == (["", "2.0"], ["Cu", "Al"])
    assert math.isnan(x.values[0])


def test_only_some_commas_are_decimal_marks():
    text = "nm,first,second\n640,125,1510,1498\n641,025,1534,1529\n"
    assert [present(read(text, key)) for key in ("nm", "first")] == [[640.125, 641.025], [1510, 1534]]
    assert [notice.code for notice in read(text, "nm").notices] == ["decimal-mark"]
    assert any("'640,125 | 1510,1498'" in notice.message for notice in read(text, 2, skip=1).notices)


def test_doubled_tabs_that_can_be_counted_in_two_ways():
    text = rows("{i}\t\t{x}\t\t{t}")
    assert (present(read(text, 2)), read(text, 2).notices) == (READINGS, ())
    assert "`delimiter: tab`" in read(text, 3).notices[0].message
    assert present(read(text, 3, delimiter="tab")) == READINGS


@pytest.mark.parametrize(
    ("text", "code", "count"),
    [
        ("load,100,200\n" + rows("t{i},{x},{t}"), "first-row", 4),
        ("trial,1,2\na,7,9\nb,5,3\n", "first-row", 2),
        ("oops,9.5\n" + rows("{t},{x}"), "first-row", 4),
        ("0,100,200\n" + rows("{i},{x},{t}"), "first-row", 5),
        ("run,a,b\nload,100,200\n" + rows("t{i},{x},{t}"), "labelled-row", 5),
    ],
)
def test_a_first_row_that_may_be_settings(text, code, count):
    selection = read(text, 2)
    assert (selection.notices[-1].code, len(selection.lines)) == (code, count)


def test_many_numbered_lines_are_two_columns():
    text = "".join(f"{number},{480 + number % 7}\n" for number in range(1, 41))
    assert present(read(text, 1)) == list(range(1, 41))


def test_total_of_a_shorter_column_takes_no_reading_with_it():
    assert present(read("a,b,x\n1,2,1.25\n,,2.5\n,,3.75\nmean,2,6.5\n", "x")) == READINGS


def test_three_lone_numbers_above_a_short_table():
    selection = read("12\n0\n1840\n" + rows("{x}\t{t}\t7"), 1)
    assert (present(selection), len(selection.notices)) == (READINGS, 3)


def test_sections_of_a_spectrum():
    selection = read("TIME:\n61.5 62.5\nDATA:\n0 4\n7\n8\n9\n5\n", 1)
    assert present(selection) == [7, 8, 9, 5]
    assert {notice.location.line for notice in selection.notices} >= {4}


def test_spectrum_below_a_small_table_of_regions():
    selection = read("Low,High\n54,112\n212,296\n\nData:\n" + "".join(f"{n},7\n" for n in range(128)), 2)
    assert (present(selection), [notice.code for notice in selection.notices]) == ([7] * 128, ["other-table"])


def test_leading_tab_can_be_counted_in_two_ways():
    selection = read(rows("\t{x}\t{t}"), 2)
    assert (present(selection), [notice.code for notice in selection.notices]) == (READINGS, ["column-position"])


def test_closing_line_of_a_long_series():
    selection = read("".join(f"{n} 7\n" for n in range(-20, 100)) + "0 0\n", 2)
    assert (present(selection), [notice.location.line for notice in selection.notices]) == ([7] * 120, [121])


def test_header_that_comes_again_with_a_setting():
    part = "\nAcquisition\tTime:\t{}\nt\tx\n{}"
    text = "".join(part.format(n, "".join(f"{300 * n + row}\t7\n" for row in range(300))) for n in range(3))
    assert present(read(text, "x")) == [7] * 900


def test_title_with_a_number_is_no_reading_of_the_table_above():
    text = "".join(f"{angle} degrees\nt x\n" + rows("{t} {x}") + "\n" for angle in (35, 45))
    with pytest.raises(InputError) as caught:
        read(text, "t")
    assert "`cells: A2:B6`" in caught.value.fix


def test_short_table_above_a_longer_column():
    assert present(read("t\tx\n" + rows("{t}\t{x}") + "\nU\n" + "0.5\n" * 9, "x")) == READINGS


def test_mean_in_a_numbered_row():
    text = "n,x\n1,0.123456789012\n2,0.287654321098\n3,0.631415926535\n4,0.347509012215\n"
    selection = read_columns(text.encode(), "data.csv", FileOptions(), [Wanted("n"), Wanted("x")])
    assert (list(selection.lines), [notice.code for notice in selection.notices]) == ([2, 3, 4], ["stray-number"])


def test_first_and_last_channel_on_lines_of_their_own():
    assert present(read("0\n127\n" + "7\n" * 128, 1)) == [7] * 128


@pytest.mark.parametrize("line", ["x = 1.25, 2.5, 3.75, 6.5", "x = 1.25 2.5 3.75 6.5", "x: 1.25;2.5;3.75;6.5"])
def test_list_of_readings_after_a_name(line):
    assert present(read(f"{line.replace('x', 'y')}\n{line}\n", "x", transpose=True)) == READINGS


def test_spectrum_below_a_long_list_of_bare_settings():
    text = "Lambda 1050\n0\n0\n3350/servo 860,8/2\n1\n1\n#DATA\n" + "".join(f"{n},5\t7,25\n" for n in range(300))
    selection = read_columns(text.encode(), "data.asc", FileOptions(), [Wanted(1), Wanted(2)])
    assert list(selection.columns[1].values) == [7.25] * 300


def test_header_with_other_gaps_than_the_rows():
    selection = read("#t\tu\t\t\tx\ty\n" + rows("{t}\t7\t\t{x}\t8"), 4)
    assert (present(selection), [notice.code for notice in selection.notices]) == (READINGS, ["column-position"])


def test_column_may_be_asked_for_by_the_setting_above_it():
    selection = read("#Gain;none\n[Data]\n" + rows("{x};{t}"), "Gain")
    assert (present(selection), [notice.code for notice in selection.notices]) == (READINGS, ["column-position"])


def test_lists_in_cells_stay_text():
    content = ("t,v\n" + rows("{t},[{x} 7]")).encode()
    assert read_columns(content, "data.csv", FileOptions(), [Wanted("v", text=True)]).columns[0].typed[0] == "[1.25 7]"


LOOK_LIKE_RESULTS = {
    "steps of a converter": [(7, count * 5 / 1023) for count in (510, 511, 515, 512, 511, 513)],
    "coming to rest": [(1.2, 4), (0.8, 4), (0.4, 4), (0, 0), (0, 0), (0, 0)],
    "a control at the middle": [(0.1, 1), (0.2, 2), (0.4, 4), (0.5, 5), (0.3, 3)],
    "back at the start": [*((angle, 7) for angle in range(0, 360, 2)), (0, 0)],
}


@pytest.mark.parametrize("pairs", LOOK_LIKE_RESULTS.values(), ids=LOOK_LIKE_RESULTS)
def test_readings_that_look_like_results_stay(pairs):
    selection = read("u,x\n" + "".join(f"{u},{x}\n" for u, x in pairs), "x")
    assert (present(selection), selection.notices) == ([x for _, x in pairs], ())


def test_setting_in_a_label_is_no_reading():
    assert present(read("t,1,2,3,4\nU = 5,1.25,2.5,3.75,6.5\nU = 9,7,7,7,7\n", "U = 5", transpose=True)) == READINGS


def test_indented_rows_with_uneven_tabs_are_not_shifted_in_silence():
    selection = read("#\tm\t\tx\ty\n\t678.6\t\t0.1\t22\n\t1632.6\t0.7\t42\n", "x")
    assert "add `delimiter: tabs`" in selection.notices[-1].message


def test_stray_tab_before_one_line():
    assert present(read("\t9\t0.5\tNAN\n" + rows("{t}\t{x}\tNAN"), 2)) == [0.5, *READINGS]


def test_gzip():
    assert present(read(gzip.compress(TABLE.encode()), "x")) == READINGS
