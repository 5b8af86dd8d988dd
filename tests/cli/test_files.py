"""Files as people have them: nothing is read in part or silently, and all that is written loads."""

import bz2
import gzip
import io
import lzma
import re
import shutil
import subprocess
import tarfile
import zipfile

import pytest

LINE = b'<x:s> <x:p> "o" .\n'
ALL = "SELECT * { ?s ?p ?o }"
OWL = "http://www.w3.org/2002/07/owl#"
RDF = "http://www.w3.org/1999/02/22-rdf-syntax-ns#"


@pytest.fixture
def read(trivium, tmp_path):
    def read(name, content, *flags):
        (tmp_path / name).write_bytes(content if isinstance(content, bytes) else content.encode())
        return trivium.run("query", "-d", name, "-e", ALL, *flags, cwd=tmp_path)

    return read


def triples(result):
    assert result.returncode == 0, result.stderr
    text = re.sub(r"_:\w+", "_", result.stdout).replace(RDF, "rdf:")
    return sorted(line.replace("\t", " ") for line in text.split("\n")[1:-1])


def rdf_xml(body):
    return f"<rdf:RDF xmlns:rdf='{RDF}' xmlns:x='x:' xml:base='x:d'>\n{body}</rdf:RDF>"


def tar(kind):
    packed = io.BytesIO()
    with tarfile.open(fileobj=packed, mode="w", format=kind) as archive:
        member = tarfile.TarInfo("a.nt")
        member.size = len(LINE) * 2
        archive.addfile(member, io.BytesIO(LINE * 2))
    return packed.getvalue()


def zipped():
    packed = io.BytesIO()
    with zipfile.ZipFile(packed, "w") as archive:
        archive.writestr("a.nt", LINE)
    return packed.getvalue()


@pytest.mark.parametrize("name", ["a.nt.gz", "a.bz2", "a.ttl.XZ", "a.zst", "a.zip", "a.tgz"])
def test_a_compressed_file_of_no_bytes_is_cut_off(read, name):
    result = read(name, b"", "--lenient")
    assert (result.returncode, f"`{name}` is cut off" in result.stderr) == (1, True)


def test_compressed_files_that_are_whole(read):
    assert triples(read("a.nt.gz", gzip.compress(b""))) == []
    assert triples(read("a.nt.gz", LINE)) == ['<x:s> <x:p> "o"']
    assert triples(read("a.nt.gz", gzip.compress(bz2.compress(LINE)))) == ['<x:s> <x:p> "o"']


FOREIGN = {
    "gnu": (gzip.compress(tar(tarfile.GNU_FORMAT)), "a tar archive"),
    "pax": (lzma.compress(tar(tarfile.PAX_FORMAT)), "a tar archive"),
    "ustar": (tar(tarfile.USTAR_FORMAT), "a tar archive"),
    "zip": (gzip.compress(zipped()), "a zip archive"),
    "7z": (b"7z\xbc\xaf\x27\x1c\n" + LINE, "a 7z archive"),
    "lz4": (b"\x04\x22\x4d\x18\n" + LINE, "lz4"),
    "functional": ("# By hand\nPrefix (:=<x:>)\nOntology()", "functional syntax"),
    "manchester": ("Prefix: : <x:>\nOntology: <x:o>\nClass: A", "Manchester syntax"),
    "obo": ("format-version: 1.2\n\n[Term]\nid: X:1", "OBO format"),
    "owl-xml": (f"<Ontology xmlns='{OWL}' ontologyIRI='x:o'/>", "OWL/XML"),
    "nameless": (f"<Ontology xmlns='{OWL}'><Declaration/></Ontology>", "OWL/XML"),
    "trix": ("<TriX xmlns='http://www.w3.org/2004/03/trix/trix-1/'><graph/></TriX>", "TriX"),
}


@pytest.mark.parametrize("kind", FOREIGN)
def test_what_is_not_read_is_named(read, kind):
    content, name = FOREIGN[kind]
    for flags in ([], ["--lenient"]):
        result = read("a.owl", content, *flags)
        assert (result.returncode, result.stdout) == (1, "")
        assert name in result.stderr


def test_an_ontology_may_be_the_root_of_rdf_xml(read):
    text = f"<Ontology xmlns='{OWL}' about='x:o'><versionInfo>1</versionInfo></Ontology>"
    assert len(triples(read("a.owl", text))) == 2


@pytest.mark.parametrize(
    ("name", "codec", "letters"),
    [
        ("Shift_JIS", "cp932", "表①"),
        ("sjis", "cp932", "ソ"),
        ("Shift_JISX0213", "cp932", "表"),
        ("euc-kr", "cp949", "똠"),
        ("GB2312", "gbk", "镕"),
        ("latin-1", "latin-1", "é"),
    ],
)
def test_an_encoding_is_what_people_mean_by_its_name(read, name, codec, letters):
    line = f'<x:~s> <x:p> "{letters}\\n~"'
    assert triples(read("a.nt", f"{line} .".encode(codec), "--encoding", name)) == [line]
    body = f"<rdf:Description rdf:about='x:~s'><x:p>{letters}\n~</x:p></rdf:Description>"
    declared = f"<?xml version='1.0' encoding='{name}'?>{rdf_xml(body)}"
    assert triples(read("a.rdf", declared.encode(codec))) == [line]


@pytest.mark.parametrize(
    ("properties", "kept"),
    [
        ("<x:q xml:lang='en_US'>a</x:q>", []),
        ("<x:q xml:lang='en_US' rdf:resource='x:o' x:r='a'/>", ["<x:s> <x:q> <x:o>"]),
        ("<x:q>a<x:T/>b</x:q>", []),
        ("<x:q><T><x:r>a</x:r></T></x:q>", []),
        ("stray\ntext &amp; more", []),
        ("<rdf:li a='b'/><rdf:li>c</rdf:li>", ['<x:s> <rdf:_2> "c"']),
        ("<x:q rdf:parseType='Collection'><T/></x:q>", ["<x:s> <x:q> _", "_ <rdf:rest> <rdf:nil>"]),
    ],
)
def test_lenient_rdf_xml_skips_the_bad_statement_alone(read, properties, kept):
    text = rdf_xml(f"<rdf:Description rdf:about='x:s'>{properties}<x:p>o</x:p></rdf:Description>")
    assert read("a.rdf", text).returncode == 1
    result = read("a.rdf", text, "--lenient")
    assert triples(result) == sorted([*kept, '<x:s> <x:p> "o"'])
    assert re.match(r"a.rdf:2:\d+: warning: ", result.stderr)
    assert result.stderr.endswith("skipped 1 bad statement in `a.rdf`\n")


def test_lenient_rdf_xml_keeps_nodes_with_bad_names(read):
    nodes = ["ID='1' x:p='a'", "ID='n' x:p='b'", "ID='n' x:p='c'", "nodeID='1 2' x:p='d'"]
    text = rdf_xml("".join(f"<rdf:Description rdf:{node}/>" for node in nodes))
    result = read("a.rdf", text, "--lenient")
    subjects = [triple.split()[0] for triple in triples(result)]
    assert subjects == ["<x:d#1>", "<x:d#n>", "<x:d#n>", "_"]
    assert "accepted 3 bad names" in result.stderr
    assert read("a.rdf", text[:-3], "--lenient").returncode == 1


ODD = r"""
<x:a\u0020b> <x:p\u0020q> <x:\u003C\u003E\u0022\u005Cu0020\u007B> .
<x:s> <x:p> "a"^^<x:t\u0020> .
<x:s> <x:p> "\"\\\r\n\t\u2028 ]]> &" .
<x:s> <x:știre> "1."^^<http://www.w3.org/2001/XMLSchema#decimal> .
<x:s> <http://www.w3.org/2000/xmlns/name> "" .
<x:s> <x:名前> _:1 .
"""


@pytest.mark.parametrize("ending", ["nt", "nq", "ttl", "trig", "rdf"])
def test_all_that_is_written_loads_again(trivium, read, tmp_path, ending):
    expected = triples(read("odd.nt", ODD))
    assert len(expected) == 6
    (tmp_path / "prefix.ttl").write_text(r"@prefix odd: <x:a\U00000020> .")
    trivium.output("load", "store", "odd.nt", "prefix.ttl", cwd=tmp_path)
    texts = []
    if ending != "rdf":
        texts.append(trivium.output("dump", "store", "--format", ending, cwd=tmp_path))
    if ending != "trig":
        query = ["-e", "CONSTRUCT WHERE { ?s ?p ?o }", "--format", ending]
        texts.append(trivium.output("query", "--store", "store", *query, cwd=tmp_path))
    for text in texts:
        assert triples(read(f"again.{ending}", text)) == expected


def test_a_draft_has_a_name_of_its_own_and_is_synced(trivium, tmp_path):
    strace = ["strace", "-f", "-y", "-e", "trace=fsync,/^rename"]
    if not shutil.which("strace") or subprocess.run([*strace, "true"], check=False).returncode:
        pytest.skip("strace is missing, or may not trace")
    command = [*strace, trivium.path, "query", "-e", "ASK {}", "-o", tmp_path / "a.tsv"]
    trace = subprocess.run(command, capture_output=True, text=True, check=False).stderr
    folder = re.escape(str(tmp_path))
    draft = rf"{folder}/\.trivium-[0-9a-f]{{24}}\.part"
    steps = rf'fsync\(\d+<({draft})>.*rename.*"\1".*fsync\(\d+<{folder}>'
    assert re.search(steps, trace, re.DOTALL), trace


@pytest.mark.parametrize(
    ("flags", "warning"),
    [
        ("a.parquet", "cannot be written as `.parquet`, so `a.parquet` will hold TSV"),
        ("a.csv.gz", "will not be compressed"),
        ("a.gz --format csv", "will not be compressed"),
        ("a.parquet --format csv", None),
        ("a.txt", None),
        ("a", None),
    ],
)
def test_an_ending_that_is_not_written(trivium, tmp_path, flags, warning):
    result = trivium.run("query", "-e", "ASK {}", "-o", *flags.split(), cwd=tmp_path)
    assert (result.returncode, (tmp_path / flags.split()[0]).read_text()) == (0, "true\n")
    assert warning in result.stderr if warning else result.stderr == ""


def test_such_an_ending_in_a_dump_and_in_the_repl(trivium, tmp_path):
    trivium.output("load", "store", "-", input=LINE.decode(), cwd=tmp_path)
    assert "will hold N-Quads" in trivium.run("dump", "store", "-o", "a.rdf", cwd=tmp_path).stderr
    assert "will hold TSV" in trivium.run("repl", input=".output a.xlsx\n", cwd=tmp_path).stderr
