"""The command: one file for each of its verbs, and no mathematics."""

from fuzzylin.cli.terminal import INTERRUPTED, leave_now, prepare_streams, watch_for_interrupt


def main() -> int:
    """Run the command that this process was started with, and return its exit code."""
    try:
        prepare_streams()
        watch_for_interrupt()
        # Imported here, so that Ctrl-C during the import shows no traceback either.
        from fuzzylin.cli.app import run

        code = run()
    except KeyboardInterrupt:
        code = INTERRUPTED
    if code == INTERRUPTED:
        leave_now()
    return code
