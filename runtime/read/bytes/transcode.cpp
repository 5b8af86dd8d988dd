#include "runtime/read/bytes/transcode.h"

#include <fmt/core.h>
#include <iconv.h>

#include <algorithm>
#include <array>
#include <cerrno>
#include <cstdint>
#include <vector>

#include "support/text.h"
#include "trivium/error.h"

namespace trivium::rt {
namespace {

using namespace std::string_view_literals;

struct ByteOrderMark {
  std::string_view bytes;
  const char* encoding;
};

constexpr ByteOrderMark kMarks[] = {{"\xEF\xBB\xBF", "UTF-8"},
                                    {"\xFF\xFE\0\0"sv, "UTF-32LE"},
                                    {"\0\0\xFE\xFF"sv, "UTF-32BE"},
                                    {"\xFF\xFE", "UTF-16LE"},
                                    {"\xFE\xFF", "UTF-16BE"}};

/// What people mean by a name, where iconv takes it for something narrower or does not know it.
/// Its Shift_JIS even has a yen sign and an overline in place of `\` and `~`.
constexpr std::pair<std::string_view, const char*> kMeantEncodings[] = {
    {"SHIFTJIS", "CP932"},   {"SJIS", "CP932"},       {"XSJIS", "CP932"},
    {"MSKANJI", "CP932"},    {"CSSHIFTJIS", "CP932"}, {"WINDOWS932", "CP932"},
    {"EUCKR", "CP949"},      {"CSEUCKR", "CP949"},    {"KSC56011987", "CP949"},
    {"WINDOWS949", "CP949"}, {"GB2312", "GBK"},       {"CSGB2312", "GBK"},
    {"EUCCN", "GBK"},        {"XGBK", "GBK"},         {"LATIN1", "ISO-8859-1"},
    {"UTF8", "UTF-8"},       {"UTF8SIG", "UTF-8"},    {"MACROMAN", "MACINTOSH"}};

std::string meantEncoding(const std::string& name) {
  std::string bare = asciiUpper(name);
  std::erase_if(bare, [](char c) { return c == '-' || c == '_'; });
  for (const auto& [known, meant] : kMeantEncodings) {
    if (known == bare) return meant;
  }
  return name;
}

/// A sign that a code page shows for an ASCII byte, and the character that a syntax means by it.
struct StandIn {
  std::string_view sign;
  char meant;
};

/// Such as those of Shift_JISX0213 and Johab, which have no other way to write an escape.
std::vector<StandIn> standInsOf(iconv_t converter) {
  std::vector<StandIn> found;
  for (const StandIn each : {StandIn{"¥", '\\'}, {"₩", '\\'}, {"‾", '~'}}) {
    char byte = each.meant;
    std::array<char, 8> shown{};
    char* from = &byte;
    char* to = shown.data();
    size_t left = 1;
    size_t room = shown.size();
    iconv(converter, &from, &left, &to, &room);
    iconv(converter, nullptr, nullptr, &to, &room);
    if (std::string_view(shown.data(), to) == each.sign) found.push_back(each);
  }
  return found;
}

class TranscodingStream final : public ByteStream {
 public:
  TranscodingStream(std::unique_ptr<ByteStream> source, iconv_t converter, size_t unitBytes)
      : source_(std::move(source)),
        converter_(converter),
        unitBytes_(unitBytes),
        standIns_(standInsOf(converter)) {}
  TranscodingStream(const TranscodingStream&) = delete;
  TranscodingStream& operator=(const TranscodingStream&) = delete;
  ~TranscodingStream() override { iconv_close(converter_); }

  size_t read(std::span<char> buffer) override {
    while (served_ == output_.size() && !ended_) convertMore();
    const size_t count = output_.copy(buffer.data(), buffer.size(), served_);
    served_ += count;
    return count;
  }

 private:
  void convertMore() {
    constexpr size_t kStepBytes = size_t{64} << 10;
    const size_t carried = input_.size();
    input_.resize(carried + kStepBytes);
    input_.resize(carried + source_->read(std::span(input_).subspan(carried)));
    const bool isLast = input_.size() == carried;

    output_.resize(4 * input_.size() + kStepBytes);
    char* from = input_.data();
    char* to = output_.data();
    size_t left = input_.size();
    size_t room = output_.size();
    while (iconv(converter_, &from, &left, &to, &room) == SIZE_MAX && room > 0 &&
           (errno == EILSEQ || (errno == EINVAL && isLast))) {
      // iconv stops before what does not fit, and a lenient reader needs all that follows.
      *to++ = '\xFF';
      --room;
      const size_t skipped = std::min(unitBytes_, left);
      from += skipped;
      left -= skipped;
    }
    ended_ = isLast && left == 0;
    // Some encodings hold a letter back in case an accent follows.
    if (ended_) iconv(converter_, nullptr, nullptr, &to, &room);
    output_.resize(output_.size() - room);
    for (const auto [sign, meant] : standIns_) {
      for (size_t at = 0; (at = output_.find(sign, at)) != std::string::npos;)
        output_.replace(at, sign.size(), 1, meant);
    }
    served_ = 0;
    input_.erase(0, input_.size() - left);
  }

  std::unique_ptr<ByteStream> source_;
  iconv_t converter_;
  size_t unitBytes_;
  std::vector<StandIn> standIns_;
  std::string input_;  ///< Between steps: the start of a character that the last one cut.
  std::string output_;
  size_t served_ = 0;
  bool ended_ = false;
};

size_t bytesPerCodeUnit(const std::string& encoding) {
  const std::string name = asciiUpper(encoding);
  return name.starts_with("UTF-32") ? 4 : name.starts_with("UTF-16") ? 2 : 1;
}

std::string declaredInXml(std::string_view head) {
  if (!head.starts_with("<?xml")) return {};
  const std::string_view declaration = head.substr(0, head.find('>'));
  const size_t open = declaration.find_first_of("\"'", declaration.find("encoding"));
  if (open == std::string_view::npos) return {};
  const std::string_view rest = declaration.substr(open + 1);
  std::string name = asciiUpper(rest.substr(0, rest.find(declaration[open])));
  // The declaration was just read in single bytes, so a claim to be UTF-16 is out of date.
  return name.starts_with("UTF") ? "" : name;
}

/// Takes the byte order mark off the stream, if it has one.
std::string takeEncoding(PeekableStream& stream, const std::string& given) {
  const std::string_view head = stream.head();
  for (const ByteOrderMark& mark : kMarks) {
    if (!head.starts_with(mark.bytes)) continue;
    std::array<char, 4> skipped{};
    stream.read(std::span(skipped).first(mark.bytes.size()));
    return mark.encoding;
  }
  // Every syntax starts with ASCII in practice.
  if (head.starts_with("\0\0\0"sv)) return "UTF-32BE";
  if (head.size() >= 4 && head.substr(1, 3) == "\0\0\0"sv) return "UTF-32LE";
  if (head.size() >= 2 && (head[0] == '\0') != (head[1] == '\0')) {
    return head[0] == '\0' ? "UTF-16BE" : "UTF-16LE";
  }
  return given.empty() ? declaredInXml(head) : given;
}

}  // namespace

std::unique_ptr<ByteStream> transcode(std::unique_ptr<ByteStream> text, const std::string& encoding,
                                      const std::string& name) {
  auto stream = std::make_unique<PeekableStream>(std::move(text));
  const std::string from = meantEncoding(takeEncoding(*stream, encoding));
  if (from.empty() || from == "UTF-8") return stream;
  iconv_t converter = iconv_open("UTF-8", from.c_str());
  if (reinterpret_cast<intptr_t>(converter) == -1) {
    throw Error({.message = fmt::format("the encoding `{}` of `{}` is not known", from, name),
                 .help = "`--encoding` takes the names that `iconv --list` prints"},
                from == encoding ? Failure::Usage : Failure::Input);
  }
  return std::make_unique<TranscodingStream>(std::move(stream), converter, bytesPerCodeUnit(from));
}

}  // namespace trivium::rt
