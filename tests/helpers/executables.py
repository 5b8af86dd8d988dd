"""Does what `trivium query` would by compiling an executable and running that."""

import subprocess

DATA = {"-d", "--named", "--store", "--data-format", "--encoding", "--lenient"}
OF_A_RUN = DATA | {
    "--param",
    "--format",
    "-o",
    "--threads",
    "--timeout",
    "--stats",
    "--force-spill",
}
SWITCHES = {"--lenient", "--no-optimize", "--stats", "--force-spill"}


def run(path, *arguments, **options):
    options = {"capture_output": True, "encoding": "utf-8", "timeout": 120, **options}
    return subprocess.run([str(path), *map(str, arguments)], check=False, **options)


def split_flags(arguments, with_sample):
    """Those of `trivium compile`, and those of the executable."""
    compiling, running = [], []
    words = iter(map(str, arguments))
    for word in words:
        has_value = word.startswith("-") and word not in SWITCHES
        flag = [word, next(words)] if has_value else [word]
        if word in OF_A_RUN:
            running += flag
        if word not in OF_A_RUN or (with_sample and word in DATA):
            compiling += flag
        if word == "--param":
            compiling += [word, flag[1].partition("=")[0]]
    return compiling, running


class AsExecutable:
    """Stands in for the `trivium` fixture in a test that only runs `trivium query`."""

    def __init__(self, trivium, folder, with_sample):
        self.trivium = trivium
        self.path = folder / "executable"
        self.with_sample = with_sample

    def run(self, command, *arguments, **options):
        assert command == "query"
        compiling, running = split_flags(arguments, self.with_sample)
        compiled = self.trivium.run("compile", *compiling, "-o", self.path, **options)
        return run(self.path, *running, **options) if compiled.returncode == 0 else compiled
