"""LaTeX maths as HTML text: MathML, then boxes by the rules of TeX, then lines."""
