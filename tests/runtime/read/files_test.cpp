// What lies between a path and a parser: compression, encodings and the choice of syntax.

#include <bzlib.h>
#include <lzma.h>
#include <sys/stat.h>
#include <zlib.h>
#include <zstd.h>

#include <thread>

#include "tests/catch.h"
#include "tests/runtime/read/loading.h"

namespace trivium::test {
namespace {

const std::string kLine = "<x:s> <x:p> \"é😀\" .\n";
const Lines kStatement = {"<x:s> <x:p> \"é😀\""};

std::string compressed(std::string_view method, std::string text) {
  std::string packed(text.size() + 1000, '\0');
  auto* from = reinterpret_cast<uint8_t*>(text.data());
  auto* to = reinterpret_cast<uint8_t*>(packed.data());
  size_t size = 0;
  if (method == "gz") {
    z_stream stream{.next_in = from,
                    .avail_in = static_cast<uInt>(text.size()),
                    .next_out = to,
                    .avail_out = static_cast<uInt>(packed.size())};
    deflateInit2(&stream, 1, Z_DEFLATED, MAX_WBITS + 16, 8, Z_DEFAULT_STRATEGY);
    deflate(&stream, Z_FINISH);
    size = stream.total_out;
    deflateEnd(&stream);
  } else if (method == "bz2") {
    auto room = static_cast<unsigned>(packed.size());
    BZ2_bzBuffToBuffCompress(packed.data(), &room, text.data(), text.size(), 1, 0, 0);
    size = room;
  } else if (method == "xz") {
    lzma_easy_buffer_encode(0, LZMA_CHECK_CRC32, nullptr, from, text.size(), to, &size,
                            packed.size());
  } else {
    ZSTD_CCtx* context = ZSTD_createCCtx();
    ZSTD_CCtx_setParameter(context, ZSTD_c_checksumFlag, 1);
    size = ZSTD_compress2(context, to, packed.size(), from, text.size());
    ZSTD_freeCCtx(context);
  }
  return packed.substr(0, size);
}

std::string utf16(std::u16string_view text, bool bigEndian) {
  std::string bytes;
  for (const char16_t unit : text) {
    bytes += static_cast<char>(bigEndian ? unit >> 8 : unit);
    bytes += static_cast<char>(bigEndian ? unit : unit >> 8);
  }
  return bytes;
}

TEST_CASE("compressed files are read whole, or not at all") {
  const std::string method = GENERATE("gz", "bz2", "xz", "zst");
  CAPTURE(method);
  const std::string name = "a.nt." + method;
  const std::string member = compressed(method, kLine);
  CHECK(load(name, member) == kStatement);
  CHECK(load("misnamed.nt", member) == kStatement);
  CHECK(load(name, member + compressed(method, "") + compressed(method, repeated(kLine, 20'000)))
            .size() == 20'001);

  for (size_t kept = 1; kept < member.size(); ++kept) {
    CHECK_THAT(complaint(name, member + member.substr(0, kept)), Catch::EndsWith("is cut off"));
  }
  std::string damaged = member;
  damaged[damaged.size() - 3] ^= 1;
  CHECK_THAT(complaint(name, damaged), Catch::EndsWith("is damaged"));
  CHECK_THAT(complaint(name, member + kLine), Catch::EndsWith("is damaged"));
}

TEST_CASE("a pipe is read like a file") {
  const ScratchFolder folder;
  REQUIRE(mkfifo(folder.path("pipe").c_str(), 0600) == 0);
  const std::jthread writer([&] { folder.write("pipe", compressed("gz", kLine)); });
  Loaded loaded;
  rt::readFile({folder.path("pipe")}, loaded);
  CHECK(loaded.lines() == kStatement);
}

TEST_CASE("byte order marks and UTF-16 need no option") {
  const std::u16string line = u"<x:s> <x:p> \"é😀\" .\r\n";
  const bool bigEndian = GENERATE(false, true);
  CHECK(load("a.nt", "\uFEFF" + kLine) == kStatement);
  CHECK(load("a.nt", utf16(u"\uFEFF" + line, bigEndian)) == kStatement);
  CHECK(load("a", utf16(line, bigEndian)) == kStatement);
  CHECK(load("a.nt", repeated(utf16(u"\uFEFF" + line, bigEndian), 20'000)) ==
        Lines(20'000, kStatement[0]));
  CHECK(complaint("a.nt", utf16(line, bigEndian) + "x") ==
        "2:1: this byte does not fit the file's encoding");
}

TEST_CASE("UTF-32 without a mark is not taken for UTF-16") {
  const bool bigEndian = GENERATE(false, true);
  std::string bytes;
  for (const char32_t code : std::u32string_view(U"<x:s> <x:p> \"é😀\" .\n")) {
    for (int byte = 0; byte < 4; ++byte)
      bytes += static_cast<char>(code >> 8 * (bigEndian ? 3 - byte : byte));
  }
  CHECK(load("a.nt", bytes) == kStatement);
}

TEST_CASE("a legacy code page is never guessed") {
  const std::string text = "\n<x:s> <x:p> \"\x80\" .";
  CHECK(complaint("a.nt", text) == "2:14: this byte does not fit the file's encoding");

  const ScratchFolder folder;
  Loaded loaded;
  rt::readFile({.path = folder.write("a.nt", text), .encoding = "windows-1252"}, loaded);
  CHECK(loaded.lines() == Lines{"<x:s> <x:p> \"€\""});
  CHECK_THROWS_WITH(rt::readFile({.path = folder.path("a.nt"), .encoding = "runes"}, loaded),
                    Catch::Contains("`runes`"));
  CHECK(load("a.rdf", "<?xml version='1.0' encoding='windows-1252'?><x:T xmlns:x='x:' x:p='\x80'/>")
            .back() == "_:1 <x:p> \"€\"");
}

TEST_CASE("a lenient reader goes on after a byte that does not fit the encoding") {
  const std::u16string loneSurrogate =
      u"<x:s> <x:p> \"" + std::u16string(1, 0xD800) + u"\" .\n<x:s> <x:p> \"€\" .\n";
  const auto [twoLines, encoding] = GENERATE_COPY(table<std::string, std::string>({
      {"<x:s> <x:p> \"\x81\" .\n<x:s> <x:p> \"\x80\" .\n", "windows-1252"},
      {"<x:s> <x:p> \"\xC3\" .\n<x:s> <x:p> \"€\" .\n", "utf-8"},
      {utf16(loneSurrogate, false), ""},
      {utf16(loneSurrogate, true), ""},
  }));
  CAPTURE(twoLines);
  const ScratchFolder folder;
  Loaded loaded;
  rt::readFile({.path = folder.write("a.nt", repeated(twoLines, 3000)),
                .encoding = encoding,
                .isLenient = true},
               loaded);
  CHECK(loaded.lines() == Lines(3000, "<x:s> <x:p> \"€\""));
}

TEST_CASE("the syntax comes from the option, the ending or the content") {
  const std::string prefixed = "PREFIX : <x:>\n:s :p 'é😀' .";
  CHECK(load("my data.TTL", prefixed) == kStatement);
  CHECK(load("a.owl", prefixed) == kStatement);
  CHECK(load("a.rdf", kLine) == kStatement);
  CHECK(load("a", prefixed) == kStatement);
  CHECK(load("a", kLine + "<x:g> { <x:s> <x:p> <x:o> }").back() == "<x:s> <x:p> <x:o> <x:g>");
  CHECK(load("a", repeated(kLine, 10'000) + "<x:s> <x:p> <x:o> <x:g> .").back() ==
        "<x:s> <x:p> <x:o> <x:g>");
  CHECK(load("a", "<x:T xmlns:x='x:'/>").size() == 1);

  const ScratchFolder folder;
  Loaded loaded;
  rt::readFile({folder.write("a.nt", prefixed), rt::syntaxNamed("turtle")}, loaded);
  CHECK(loaded.lines() == kStatement);
  CHECK(loaded.prefixes == Prefixes{{"", "x:"}});
  CHECK_FALSE(rt::syntaxNamed("xlsx"));
}

TEST_CASE("an empty file is valid in every syntax") {
  CHECK(
      load(GENERATE("a", "a.nt", "a.nq", "a.ttl", "a.trig", "a.rdf"), GENERATE("", "\n")).empty());
}

TEST_CASE("other kinds of file are named for what they are") {
  CHECK_THAT(complaint("a.ttl", "\n<!DOCTYPE html>\n<title>404</title>"),
             Catch::Contains("HTML page"));
  CHECK_THAT(complaint("a", "PAR1\x15"), Catch::Contains("Parquet"));
  CHECK_THAT(complaint("a.nt", "PK\x03\x04"), Catch::Contains("zip"));
}

TEST_CASE("a missing file says what to do") {
  const ScratchFolder folder;
  const std::string existing = folder.write("people.ttl", "");
  Loaded loaded;
  const auto hasHelp = [](const std::string& help) {
    return Catch::Predicate<Error>(
        [=](const Error& error) { return error.diagnostic().help == help; });
  };
  CHECK_THROWS_MATCHES(rt::readFile({folder.path("poeple.ttl")}, loaded), Error,
                       hasHelp("did you mean `" + existing + "`?"));
  CHECK_THROWS_WITH(rt::readFile({folder.path("")}, loaded), Catch::Contains("is a folder"));
}

TEST_CASE("blank nodes are local to their file, and only triples move to the given graph") {
  const ScratchFolder folder;
  const std::string path = folder.write("a.nq", "_:a <x:p> _:a .\n_:a <x:p> _:a <x:own> .");
  Loaded loaded;
  rt::readFile({path}, loaded);
  rt::readFile({.path = path, .graph = Term::iri("x:given")}, loaded);
  CHECK(loaded.lines() == Lines{"_:1 <x:p> _:1", "_:1 <x:p> _:1 <x:own>", "_:2 <x:p> _:2 <x:given>",
                                "_:2 <x:p> _:2 <x:own>"});
}

}  // namespace
}  // namespace trivium::test
