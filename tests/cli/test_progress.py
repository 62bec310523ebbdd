import io

from runupsim.cli.progress import progress_bar


def test_progress_shows_the_time_left_on_a_terminal_only(monkeypatch):
    monkeypatch.setenv("TERM", "xterm")
    for terminal in (True, False):
        stream = io.StringIO()
        stream.isatty = lambda terminal=terminal: terminal
        with progress_bar(stream) as progress:
            progress(0, 2000)
            progress(2000, 2000)
        assert ("2,000/2,000" in stream.getvalue() and "left" in stream.getvalue()) == terminal
