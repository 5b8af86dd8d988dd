#include "runtime/net/content_coding.h"

#include <dlfcn.h>
#include <fmt/core.h>
#include <zlib.h>

#include <algorithm>
#include <array>
#include <climits>

#include "runtime/read/bytes/decompress.h"
#include "support/text.h"
#include "trivium/error.h"

namespace trivium::rt {
namespace {

using Buffer = std::array<char, size_t{1} << 14>;

[[noreturn]] void refuseStream(std::string_view coding) {
  throw Error({.message = fmt::format("the answer's {} stream is damaged or cut short", coding)});
}

[[noreturn]] void refuseCoding(std::string_view coding) {
  throw Error({.message = fmt::format("the answer has the encoding `{}`, which was not asked for",
                                      printable(coding))});
}

std::string unpacked(std::string_view body, std::string_view coding, uint64_t mostBytes) try {
  // Without these, the bytes would pass for uncompressed ones.
  if (!body.starts_with(coding == "zstd" ? "\x28\xB5\x2F\xFD" : "\x1F\x8B")) refuseStream(coding);
  const std::unique_ptr<ByteStream> stream = decompress(std::make_unique<PeekableStream>(body), "");
  std::string text;
  for (Buffer buffer; text.size() <= mostBytes;) {
    const size_t count = stream->read(buffer);
    if (count == 0) break;
    text.append(buffer.data(), count);
  }
  return text;
} catch (const Error&) {
  refuseStream(coding);
}

std::string inflated(std::span<char> body, uint64_t mostBytes) {
  // The standard asks for zlib's wrapper, and some servers leave it out.
  const auto byte = [&](size_t at) { return static_cast<unsigned char>(body[at]); };
  const bool isWrapped =
      body.size() > 1 && byte(0) % 16 == Z_DEFLATED && (byte(0) * 256 + byte(1)) % 31 == 0;
  z_stream stream{};
  if (inflateInit2(&stream, isWrapped ? MAX_WBITS : -MAX_WBITS) != Z_OK) throw std::bad_alloc();
  const std::unique_ptr<z_stream, decltype(&inflateEnd)> owner(&stream, inflateEnd);
  std::string text;
  for (Buffer buffer; text.size() <= mostBytes;) {
    stream.next_in = reinterpret_cast<Bytef*>(body.data() + stream.total_in);
    stream.avail_in = std::min<size_t>(body.size() - stream.total_in, UINT_MAX);
    stream.next_out = reinterpret_cast<Bytef*>(buffer.data());
    stream.avail_out = buffer.size();
    const int status = inflate(&stream, Z_NO_FLUSH);
    text.append(buffer.data(), buffer.size() - stream.avail_out);
    if (status == Z_STREAM_END && stream.total_in == body.size()) break;
    if (status != Z_OK) refuseStream("deflate");
  }
  return text;
}

/// Brotli's library is loaded like libcurl, with which it usually comes.
template <class Function>
Function* brotliFunction(const char* name) {
  static void* const library = dlopen("libbrotlidec.so.1", RTLD_NOW | RTLD_LOCAL);
  void* address = library ? dlsym(library, name) : nullptr;
  if (!address) refuseCoding("br");
  return reinterpret_cast<Function*>(address);
}

std::string fromBrotli(std::string_view body, uint64_t mostBytes) {
  constexpr int kSuccess = 1, kNeedsMoreOutput = 3;
  const auto create = brotliFunction<void*(void*, void*, void*)>("BrotliDecoderCreateInstance");
  const auto destroy = brotliFunction<void(void*)>("BrotliDecoderDestroyInstance");
  const auto step = brotliFunction<int(void*, size_t*, const char**, size_t*, char**, size_t*)>(
      "BrotliDecoderDecompressStream");
  const std::unique_ptr<void, void (*)(void*)> state(create(nullptr, nullptr, nullptr), destroy);
  if (!state) throw std::bad_alloc();
  const char* in = body.data();
  size_t unread = body.size();
  std::string text;
  for (Buffer buffer; text.size() <= mostBytes;) {
    char* out = buffer.data();
    size_t room = buffer.size();
    const int status = step(state.get(), &unread, &in, &room, &out, nullptr);
    text.append(buffer.data(), out);
    if (status == kSuccess && unread == 0) break;
    if (status != kNeedsMoreOutput) refuseStream("br");
  }
  return text;
}

}  // namespace

std::string decodeContent(std::string body, std::string_view codings, uint64_t mostBytes) {
  // The last was applied last.
  while (!codings.empty() && body.size() <= mostBytes) {
    const size_t start = codings.find_last_of(", \t") + 1;
    const std::string coding = asciiLower(codings.substr(start));
    codings = codings.substr(0, start == 0 ? 0 : start - 1);
    if (coding == "gzip" || coding == "x-gzip" || coding == "zstd") {
      body = unpacked(body, coding, mostBytes);
    } else if (coding == "deflate") {
      body = inflated(body, mostBytes);
    } else if (coding == "br") {
      body = fromBrotli(body, mostBytes);
    } else if (!coding.empty() && coding != "identity" && coding != "none") {
      refuseCoding(coding);
    }
  }
  return body;
}

}  // namespace trivium::rt
