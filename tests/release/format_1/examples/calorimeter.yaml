# Die Messwerte sind erfunden. (The readings are made up.)
title: Spezifische Wärmekapazität von Aluminium
authors: [Gruppe 2]
course: Physikalisches Grundpraktikum
language: de
conventions: {digits: din}

text:
  abstract: |
    Mit einem Mischungskalorimeter bestimmen wir die spezifische Wärmekapazität eines Aluminiumkörpers zu
    {{ c }}. Die Messwerte dieses Beispiels sind erfunden.
  aim: |
    Die spezifische Wärmekapazität $c$ von Aluminium soll bestimmt und mit dem Tabellenwert verglichen werden.
  theory: |
    Ein Körper der Masse $m$ und der Temperatur $T_2$ wird in Wasser der Temperatur $T_1$ getaucht, und es stellt
    sich die Mischtemperatur $T_m$ ein. Die Wärme, die er abgibt, nehmen das Wasser und das Gefäß auf:

    $$c\, m\, (T_2 - T_m) = (c_w m_w + C_K)(T_m - T_1).$$

    Es treten nur Temperaturdifferenzen auf. Ein Nullpunktfehler des Thermometers hebt sich daher heraus.
  procedure: |
    Wir erhitzten den Körper zehn Minuten lang in siedendem Wasser und setzten ihn rasch in das Kalorimeter um.
    Unter Rühren lasen wir die höchste Temperatur ab. Alle Temperaturen wurden mit demselben Thermometer gemessen.
    Beim Umsetzen kühlt der Körper etwas ab; dafür setzen wir eine zusätzliche Unsicherheit von $T_2$ an.
  discussion: |
    Der Nullpunktfehler des Thermometers ist die größte Unsicherheit jeder einzelnen Temperatur, fehlt aber im
    Budget, weil er sich in den Differenzen aufhebt. Übrig bleiben vor allem die Wärmekapazität des Gefäßes und
    die Auflösung, gemessen an der kleinen Erwärmung des Wassers.

    Mehrere Eingangsgrößen sind rechteckverteilt. Die Monte-Carlo-Rechnung zeigt, dass die lineare Fortpflanzung
    die Standardunsicherheit dennoch richtig wiedergibt.
  conclusions: |
    Wir erhalten $c$ = {{ c }}, verträglich mit dem Tabellenwert.

instruments:
  Thermometer: {kind: digital, resolution: "0,1 °C", zero: "0,3 °C"}
  Waage: {kind: digital, resolution: "0,1 g"}

constants:
  c_w: {value: 4182 J/(kg K), description: spezifische Wärmekapazität von Wasser}

measurements:
  m: {value: "121,4 g", instrument: Waage, description: Masse des Körpers}
  m_w: {value: "201,7 g", instrument: Waage, description: Masse des Wassers}
  C_K: {between: [65, 95], unit: J/K, description: Wärmekapazität des Gefäßes}
  T1: {value: "19,8 °C", instrument: Thermometer, description: Anfangstemperatur des Wassers}
  T2:
    value: 99,1 °C
    instrument: Thermometer
    uncertainty: {half_width: "0,5 K", description: Umsetzen}
    description: Temperatur des heißen Körpers
  T_m: {value: "28,1 °C", instrument: Thermometer, description: Mischtemperatur}

formulas:
  C: {formula: c_w * m_w + C_K, unit: J/K, description: Wärmekapazität des gefüllten Kalorimeters}
  Delta_T1: {formula: T_m - T1, unit: K, description: Erwärmung des Wassers}
  Delta_T2: {formula: T2 - T_m, unit: K, description: Abkühlung des Körpers}
  c:
    formula: C * Delta_T1 / (m * Delta_T2)
    unit: J/(kg K)
    description: spezifische Wärmekapazität
    expected: 897 J/(kg K)
    monte_carlo: true
