"""A program on a pseudo-terminal of its own."""

import os
import pty
import select
import signal
import termios

PATIENCE_SECONDS = 30


class Terminal:
    def __init__(self, *command, **environment):
        words = list(map(str, command))
        self.pid, self.descriptor = pty.fork()
        if self.pid == 0:
            signal.signal(signal.SIGINT, signal.SIG_DFL)
            # After sending SIGINT a terminal drops unread output, and so may drop the reply.
            modes = termios.tcgetattr(0)
            modes[3] |= termios.NOFLSH
            termios.tcsetattr(0, termios.TCSANOW, modes)
            os.execvpe(words[0], words, {**os.environ, "TERM": "xterm", **environment})

    def __enter__(self):
        return self

    def __exit__(self, *_):
        os.kill(self.pid, signal.SIGKILL)
        os.waitpid(self.pid, 0)
        os.close(self.descriptor)

    def type(self, keys):
        os.write(self.descriptor, keys.encode())

    def read_until(self, text):
        seen = b""
        while text.encode() not in seen:
            assert select.select([self.descriptor], [], [], PATIENCE_SECONDS)[0], seen
            seen += os.read(self.descriptor, 1 << 16)
        return seen.decode()
