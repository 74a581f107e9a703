# I dati sono inventati. (The readings are made up.)
title: Distanza focale di una lente sottile
authors: [Gruppo 4]
course: Laboratorio di ottica
language: it

text:
  abstract: |
    Misuriamo la distanza focale di una lente convergente con il metodo dei punti coniugati, e troviamo
    {{ f_m }}. I dati di questo esempio sono inventati.
  aim: |
    Verificare la legge dei punti coniugati e determinare la distanza focale $f$ di una lente convergente.
  theory: |
    Per una lente sottile, la distanza $p$ dell’oggetto e la distanza $q$ dell’immagine sono legate da

    $$\frac{1}{p} + \frac{1}{q} = \frac{1}{f}.$$

    Ogni coppia dà quindi un valore di $f$. Inoltre $1/q$ in funzione di $1/p$ è una retta di pendenza $-1$.
  procedure: |
    Abbiamo disposto sul banco ottico un oggetto illuminato, la lente e uno schermo. Per ciascuna delle sette
    posizioni della lente abbiamo cercato tre volte l’immagine più nitida, spostando ogni volta lo schermo.
  discussion: |
    La pendenza della retta, {{ a }}, è compatibile con $-1$: la legge è verificata, e ha senso mediare
    i valori di $f$.

    La messa a fuoco è molto meno precisa della scala del banco, e lo si vede dalla dispersione di $q$.
    Con tre sole letture per riga i pesi sarebbero molto incerti: per questo usiamo la media semplice.
  conclusions: |
    La lente segue la legge dei punti coniugati, con $f$ = {{ f_m }}, in accordo con il valore nominale.

instruments:
  banco: {resolution: 1 mm, description: scala del banco ottico}

tables:
  coniugati:
    description: Tre messe a fuoco per ogni posizione
    columns:
      p: {unit: cm, instrument: banco, description: distanza dell’oggetto}
      q: {unit: cm, instrument: banco, description: distanza dell’immagine}
    rows:
      - [22.0, [48.0, 47.4, 48.4]]
      - [25.0, [38.3, 38.1, 38.4]]
      - [30.0, [30.5, 30.5, 29.8]]
      - [35.0, [26.5, 26.7, 27.0]]
      - [40.0, [24.7, 24.6, 24.0]]
      - [50.0, [21.1, 21.8, 21.6]]
      - [60.0, [20.4, 20.1, 20.2]]

fits:
  retta:
    description: Verifica della legge
    law: 1 / q = a / p + b
    parameters:
      a: {description: pendenza, expected: -1}
      b: {unit: 1/m, description: intercetta}

formulas:
  f: {formula: p * q / (p + q), unit: cm, description: distanza focale}
  f_m:
    formula: mean(f)
    description: distanza focale media
    expected: 15,0 ± 0,2 cm

results: [f_m]
