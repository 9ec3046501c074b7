"""Free energies with deltaf, on this machine or on a daemon.

    result = deltaf.run({"system": {...}, "target_error": 0.01})
    result = deltaf.analyze("forward.txt", "reverse.txt")
    client = deltaf.Client()    # from DELTAF_URL and DELTAF_TOKEN
"""

from .client import Client
from .errors import (ApiError, BadInput, DeltafError, Interrupted, JobFailed, Unreachable,
                     WaitTimeout)
from .handles import Job, Scan, Work
from .local import analyze, difference, fit, network, profile, resume, run, substances, validate
from .results import Result, Rows

analyse = analyze

__version__ = "0.2.0"
__all__ = ["ApiError", "BadInput", "Client", "DeltafError", "Interrupted", "Job", "JobFailed",
           "Result", "Rows", "Scan", "Unreachable", "WaitTimeout", "Work", "analyse", "analyze",
           "difference", "fit", "network", "profile", "resume", "run", "substances", "validate"]
