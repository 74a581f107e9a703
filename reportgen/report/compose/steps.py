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
        first_fit = next((job for job in waiting if is_fit(job)), None)
        heads = [job for job in waiting if job is first_fit] + [job for job in waiting if not is_fit(job)][:1]
        job = min((job for job in heads if not needs(job)), key=waiting.index, default=heads[0])
        while inputs := needs(job):
            job = min(inputs, key=waiting.index)
        waiting.remove(job)
        done[job.name] = job
    return list(done.values())


def is_fit(job: Job) -> bool:
    return job.name.startswith("fit ")
