import os
import signal
import subprocess
import sys
import time

import pytest

from proofs import Audit
from proofs.running.pool import Pool
from proofs.running.settings import Settings
from proofs.running.sources import load
from proofs.running.worker import Failure, Task
from symbolic import InputError

pytestmark = pytest.mark.skipif(sys.platform != "linux", reason="forks, and reads /proc")


def call(audit, name):
    return audit.let[name]()


def values(actions, tasks=None, **settings):
    """Run each action, which is a definition of every audit so that it need not be pickled."""
    audits = [Audit(name, name, [], let=actions) for name in "ab"]
    tasks = [Task(audit, call, (name,)) for audit, name in tasks or [(0, n) for n in actions]]
    with Pool(audits, audits, Settings(**settings)) as pool:
        return [reply.value for reply in pool.run(tasks)]


def fail(error):
    raise error


def test_replies_keep_the_order_of_the_tasks():
    actions = {"slow": lambda: time.sleep(0.2) or 0} | {n: lambda n=n: n for n in range(1, 8)}
    assert values(actions, jobs=3) == list(range(8))


def test_an_audit_keeps_to_one_worker_while_the_others_have_work():
    actions = {"pid": lambda: time.sleep(0.1) or os.getpid()}
    pids = values(actions, [(0, "pid"), (0, "pid"), (1, "pid"), (1, "pid")], jobs=2)
    assert pids[0] != pids[2]
    assert set(pids) == {pids[0], pids[2]}
    assert len(set(values(actions, [(0, "pid")] * 3, jobs=1))) == 1


@pytest.mark.parametrize(
    ("action", "kind", "message"),
    [
        (lambda: 9**9**9, "time-out", "within 0.1 s"),
        (lambda: os._exit(7), "crash", "exit status 7"),
        (lambda: os.kill(os.getpid(), signal.SIGKILL), "crash", "signal 9"),
        (lambda: 1 / 0, "crash", "ZeroDivisionError"),
        (lambda: sys.exit(0), "crash", "SystemExit"),
        (lambda: lambda: 0, "crash", "local object"),
        (lambda: bytearray(2**30), "memory limit", "512 MB"),
        (lambda: fail(InputError("no such x")), "bad input", "no such x"),
    ],
)
def test_a_failure_is_the_task_s_own(action, kind, message):
    actions = {"before": lambda: 1, "bad": action, "after": lambda: 2}
    timeout = 0.1 if kind == "time-out" else 30
    before, bad, after = values(actions, jobs=1, timeout=timeout, memory=512)
    assert (before, after) == (1, 2)
    assert isinstance(bad, Failure)
    assert bad.kind == kind
    assert message in bad.message


def test_prints_go_to_standard_error(capfd):
    values({"noisy": lambda: [print("python"), os.write(1, b"compiled")]})
    printed = capfd.readouterr()
    assert printed.out == ""
    assert "python" in printed.err
    assert "compiled" in printed.err


def test_a_spawned_worker_loads_the_audit_from_its_source(tmp_path):
    path = tmp_path / "audit.py"
    path.write_text(
        "from proofs import Audit, Claim\n"
        "audit = Audit('a', 'From the file', [Claim('1', lambda: '1 < 2')])"
    )
    audits = load([str(path)], Settings())
    with Pool([str(path)], audits, Settings(), start_method="spawn") as pool:
        [reply] = pool.run([Task(0, getattr, ("title",))])
    assert reply.value == "From the file"


HANGING = """
import os, subprocess, sys
from proofs import Audit, Claim, Experiment

def hang(seed):
    child = subprocess.Popen([sys.executable, "-c", "import time; time.sleep(100)"])
    os.write(2, f"{os.getpid()} {child.pid}\\n".encode())
    9**9**9

audit = Audit("a", "A", [Claim(name, Experiment("hangs", hang)) for name in "12"])
"""


def is_running(pid):
    try:
        with open(f"/proc/{pid}/stat") as status:
            return status.read().rpartition(")")[2].split()[0] != "Z"
    except (FileNotFoundError, ProcessLookupError):
        return False


@pytest.mark.parametrize(("sign", "status"), [(signal.SIGINT, 130), (signal.SIGKILL, -9)])
def test_nothing_outlives_the_command(tmp_path, sign, status):
    (tmp_path / "audit.py").write_text(HANGING)
    with subprocess.Popen(
        [sys.executable, "-m", "proofs.command", "check", tmp_path / "audit.py", "--jobs", "2"],
        stderr=subprocess.PIPE,
        text=True,
        preexec_fn=lambda: signal.signal(signal.SIGINT, signal.SIG_DFL),
    ) as command:
        pids = [int(pid) for _ in range(2) for pid in command.stderr.readline().split()]
        assert len(pids) == 4
        command.send_signal(sign)
        assert command.wait() == status
        deadline = time.monotonic() + 20
        while any(map(is_running, pids)) and time.monotonic() < deadline:
            time.sleep(0.02)
        left = list(filter(is_running, pids))
        for pid in left:
            os.kill(pid, signal.SIGKILL)
        assert not left
        assert "Traceback" not in command.stderr.read()
