"""The order in which the report shows formulas, fits and the tables that are made from others."""

from __future__ import annotations

from collections.abc import Mapping

from reportgen.analysis.model.order import Job


def in_file_order(jobs: Mapping[str, Job]) -> list[Job]:
    """Each job after its inputs. The fits keep the file's order, and the formulas as far as they can."""
    places = {name: (job.location.line, job.location.column) for name, job in jobs.items()}
    inputs = {name: [entry.job for entry in job.uses if entry.job in jobs] for name, job in jobs.items()}
    waiting = {name: kind_of(jobs[name]) for name in sorted(jobs, key=places.__getitem__, reverse=True)}
    done = []

    def needs(name: str) -> list[str]:
        return [other for other in inputs[name] if other in waiting]

    while waiting:
        firsts = {kind: name for name, kind in waiting.items()}
        heads = [firsts[kind] for kind in ("fit", "table", "formula") if kind in firsts]
        name = min((head for head in heads if not needs(head)), key=places.__getitem__, default=heads[0])
        while lacking := needs(name):
            name = min(lacking, key=places.__getitem__)
        del waiting[name]
        done.append(jobs[name])
    return done


def kind_of(job: Job) -> str:
    """fit, table or formula."""
    return job.name.rpartition(" ")[0] or "formula"
