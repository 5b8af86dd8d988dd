#include "runtime/read/bytes/foreign_files.h"

#include <fmt/core.h>

#include <charconv>

#include "trivium/error.h"

namespace trivium::rt {
namespace {

using namespace std::string_view_literals;

constexpr std::string_view kUnpack =
    "unpack it first; gzip, bzip2, xz and zstd are read as they are";
constexpr std::string_view kConvert = "convert it to N-Quads or Turtle first";
constexpr std::string_view kSaveAsCsv = "save each sheet as CSV";

struct ForeignFile {
  std::string_view magic, description, help;
};

constexpr ForeignFile kForeignFiles[] = {
    {"PK\x03\x04", "a zip archive", kUnpack},
    {"PK\x05\x06", "a zip archive", kUnpack},
    {"PK\x07\x08", "a zip archive", kUnpack},
    {"7z\xBC\xAF\x27\x1C", "a 7z archive", kUnpack},
    {"Rar!\x1A\x07", "a RAR archive", kUnpack},
    {"!<arch>\n", "an ar archive", kUnpack},
    {"MSCF\0\0\0\0"sv, "a cabinet archive", kUnpack},
    {"070701", "a cpio archive", kUnpack},
    {"070702", "a cpio archive", kUnpack},
    {"070707", "a cpio archive", kUnpack},
    {"\xC7\x71", "a cpio archive", kUnpack},
    {"\x04\x22\x4D\x18", "compressed with lz4", kUnpack},
    {"LZIP\x01", "compressed with lzip", kUnpack},
    {"\x5D\0\0"sv, "compressed with lzma", kUnpack},
    {"\x89LZO", "compressed with lzop", kUnpack},
    {"\x1F\x9D", "compressed with `compress`", kUnpack},
    {"$HDT", "in the binary format HDT", kConvert},
    {"PAR1\x15", "a Parquet file",
     "load it in Python, as in `trivium.open(\"table.parquet\", subject=\"id\")`, or save it as "
     "CSV"},
    {"\xD0\xCF\x11\xE0", "an Excel workbook, or another file of Office", kSaveAsCsv},
    {"SQLite format 3", "an SQLite database", kConvert},
};

/// By the checksum of the first header, since the oldest kind has no magic bytes.
bool isTar(std::string_view head) {
  constexpr size_t kHeaderBytes = 512, kChecksumAt = 148, kChecksumBytes = 8;
  if (head.size() < kHeaderBytes) return false;
  const std::string_view header = head.substr(0, kHeaderBytes);
  if (header.find('\0') == std::string_view::npos) return false;
  std::string_view field = header.substr(kChecksumAt, kChecksumBytes);
  unsigned sum = kChecksumBytes * ' ';
  for (const unsigned char byte : header) sum += byte;
  for (const unsigned char byte : field) sum -= byte;
  while (field.starts_with(' ')) field.remove_prefix(1);
  unsigned stated = 0;
  std::from_chars(field.data(), field.data() + field.size(), stated, 8);
  return stated == sum;
}

}  // namespace

void refuseForeignFile(std::string_view head, const std::string& name) {
  const auto refuseAs = [&](std::string_view description, std::string_view help) {
    throw Error(
        {.message = fmt::format("`{}` is {}", name, description), .help = std::string(help)});
  };
  if (isTar(head)) refuseAs("a tar archive", kUnpack);
  if (head.starts_with("PK") && (name.ends_with(".xlsx") || name.ends_with(".ods")))
    refuseAs("a workbook", kSaveAsCsv);
  for (const auto& [magic, description, help] : kForeignFiles) {
    if (head.starts_with(magic)) refuseAs(description, help);
  }
}

}  // namespace trivium::rt
