"""The order in which the report shows formulas and fits."""

from __future__ import annotations

from collections.abc import Mapping

from reportgen.analysis.model.order import Job


def in_file_order(jobs: Mapping[str, Job]) -> list[Job]:
    """Each job after its inputs. The fits keep the file's order, and the formulas as far as they can."""
    waiting = sorted(jobs.values(), key=lambda job: (job.location.line, job.location.column))
    done: dict[str, Job] = {}

    def needs(job: Job) -> list[Job]:
        return [jobs[entry.job] for entry in job.uses if entry.job in jobs and entry.job not in done]

    while waiting:
        firsts = {kind_of(job): job for job in reversed(waiting)}
        heads = [firsts[kind] for kind in ("fit", "table", "formula") if kind in firsts]
        job = min((job for job in heads if not needs(job)), key=waiting.index, default=heads[0])
        while inputs := needs(job):
            job = min(inputs, key=waiting.index)
        waiting.remove(job)
        done[job.name] = job
    return list(done.values())


def kind_of(job: Job) -> str:
    """fit, table or formula."""
    return job.name.rpartition(" ")[0] or "formula"
