"""Runs the REPL on a pseudo-terminal, and shows what a person would see."""

import os
import time

import pexpect
import pyte

PROMPT = "trivium>"
UP, DOWN, RIGHT, LEFT = "\x1b[A", "\x1b[B", "\x1b[C", "\x1b[D"
ENTER, TAB, BACKSPACE = "\r", "\t", "\x7f"
# The editor asks the terminal to mark pastes each time that it starts on a statement.
EDITING_STARTS = "\x1b[?2004h"
PATIENCE_SECONDS = 60
INHERITED = ["PATH", "LLVM_PROFILE_FILE", *(f"{kind}SAN_OPTIONS" for kind in ("A", "L", "T", "UB"))]


def ctrl(letter):
    return chr(ord(letter) - ord("@"))


def pasted(text):
    return "\x1b[200~" + text.replace("\n", "\r") + "\x1b[201~"


class Terminal:
    def __init__(self, command, folder, rows=24, columns=80, **variables):
        environment = {name: os.environ[name] for name in INHERITED if name in os.environ}
        environment |= {"HOME": str(folder), "TERM": "xterm"}
        self.screen = pyte.Screen(columns, rows)
        self.stream = pyte.Stream(self.screen)
        self.received = ""
        self.process = pexpect.spawn(
            str(command[0]),
            [str(word) for word in command[1:]],
            cwd=folder,
            env={**environment, **variables},
            dimensions=(rows, columns),
            encoding="utf-8",
        )
        self.process.delaybeforesend = None
        self.process.ptyproc.delayafterclose = 0.01
        self.wait(self.is_at_prompt)

    @property
    def lines(self):
        return self.text.split("\n")

    @property
    def text(self):
        return "\n".join(line.rstrip() for line in self.screen.display).rstrip()

    @property
    def cursor(self):
        return self.screen.cursor.y, self.screen.cursor.x

    def colour_at(self, row, column):
        return self.screen.buffer[row][column].fg

    def is_at_prompt(self):
        row, column = self.cursor
        return column == len(PROMPT) + 1 and self.screen.display[row].rstrip() == PROMPT

    def receive(self):
        try:
            text = self.process.read_nonblocking(1 << 16, timeout=0.1)
        except pexpect.TIMEOUT:
            return
        self.received += text
        self.stream.feed(text)

    def wait(self, condition):
        deadline = time.monotonic() + PATIENCE_SECONDS
        while not condition():
            assert time.monotonic() < deadline, self.text
            try:
                self.receive()
            except pexpect.EOF:
                raise AssertionError(f"the REPL has ended:\n{self.text}") from None

    def type(self, keys, until):
        """`until` is a text to appear, or the last lines of the screen."""
        self.process.send(keys)
        if isinstance(until, str):
            self.wait(lambda: until in self.text)
        else:
            self.wait(lambda: self.lines[-len(until) :] == until)

    def submit(self, keys):
        """Types keys that lead to the next prompt, and returns the screen above it."""
        prompts = self.received.count(EDITING_STARTS)
        self.process.send(keys)
        self.wait(lambda: self.received.count(EDITING_STARTS) > prompts and self.is_at_prompt())
        return self.lines[:-1]

    def ask(self, statement):
        """What the statement prints, on a cleared screen."""
        lines = self.submit(ctrl("L") + statement.replace("\n", ENTER) + ENTER)
        return "\n".join(lines[statement.rstrip().count("\n") + 1 :])

    def exit_status(self):
        self.process.expect(pexpect.EOF, timeout=PATIENCE_SECONDS)
        return self.process.wait()

    def close(self):
        self.process.close(force=True)
