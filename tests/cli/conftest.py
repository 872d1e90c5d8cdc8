import sys

import pytest

from pareto_wsn.cli.main import run_app


@pytest.fixture
def command(tmp_path, monkeypatch, capfd):
    """Runs a command in this process, in a scratch folder. Gives its exit status, stdout and stderr."""
    monkeypatch.chdir(tmp_path)

    def command(*arguments):
        monkeypatch.setattr(sys, "argv", ["pareto-wsn", *map(str, arguments)])
        with pytest.raises(SystemExit) as ended:
            run_app()
        return ended.value.code or 0, *capfd.readouterr()

    return command
