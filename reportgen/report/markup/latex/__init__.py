"""The LaTeX maths that an author may type, as the plain maths that every renderer knows."""
