#include "runtime/read/bytes/decompress.h"

#include <bzlib.h>
#include <fmt/core.h>
#include <lzma.h>
#include <zlib.h>
#include <zstd.h>
#include <zstd_errors.h>

#include <algorithm>
#include <new>
#include <vector>

#include "runtime/read/bytes/foreign_files.h"
#include "support/text.h"
#include "trivium/error.h"

namespace trivium::rt {
namespace {

using namespace std::string_view_literals;

constexpr size_t kInputBytes = size_t{128} << 10;
/// Some of the libraries count in 32 bits.
constexpr size_t kMaxOutputBytes = size_t{1} << 30;

enum class Progress { InMember, MemberEnded, Damaged };

/// Decodes one member of a file.
class Codec {
 public:
  Codec() = default;
  Codec(const Codec&) = delete;
  Codec& operator=(const Codec&) = delete;
  virtual ~Codec() = default;
  /// Shortens both spans by what it used of them.
  virtual Progress step(std::span<char>& in, std::span<char>& out) = 0;
};

void requireMemory(bool granted) {
  if (!granted) throw std::bad_alloc();
}

/// zlib, libbz2 and liblzma give their cursors the same names.
template <class Stream, class Run>
auto runOn(Stream& stream, std::span<char>& in, std::span<char>& out, const Run& run) {
  stream.next_in = reinterpret_cast<decltype(stream.next_in)>(in.data());
  stream.avail_in = in.size();
  stream.next_out = reinterpret_cast<decltype(stream.next_out)>(out.data());
  stream.avail_out = out.size();
  const auto status = run();
  in = in.last(stream.avail_in);
  out = out.last(stream.avail_out);
  return status;
}

class Gzip final : public Codec {
 public:
  Gzip() {
    constexpr int kGzipWrapper = 16;
    requireMemory(inflateInit2(&stream_, MAX_WBITS + kGzipWrapper) == Z_OK);
  }
  ~Gzip() override { inflateEnd(&stream_); }

  Progress step(std::span<char>& in, std::span<char>& out) override {
    const int status = runOn(stream_, in, out, [&] { return inflate(&stream_, Z_NO_FLUSH); });
    requireMemory(status != Z_MEM_ERROR);
    if (status == Z_STREAM_END) return Progress::MemberEnded;
    return status == Z_OK || status == Z_BUF_ERROR ? Progress::InMember : Progress::Damaged;
  }

 private:
  z_stream stream_{};
};

class Bzip2 final : public Codec {
 public:
  Bzip2() { requireMemory(BZ2_bzDecompressInit(&stream_, 0, 0) == BZ_OK); }
  ~Bzip2() override { BZ2_bzDecompressEnd(&stream_); }

  Progress step(std::span<char>& in, std::span<char>& out) override {
    const int status = runOn(stream_, in, out, [&] { return BZ2_bzDecompress(&stream_); });
    requireMemory(status != BZ_MEM_ERROR);
    if (status == BZ_STREAM_END) return Progress::MemberEnded;
    return status == BZ_OK ? Progress::InMember : Progress::Damaged;
  }

 private:
  bz_stream stream_{};
};

class Xz final : public Codec {
 public:
  Xz() { requireMemory(lzma_stream_decoder(&stream_, UINT64_MAX, 0) == LZMA_OK); }
  ~Xz() override { lzma_end(&stream_); }

  Progress step(std::span<char>& in, std::span<char>& out) override {
    const lzma_ret status = runOn(stream_, in, out, [&] { return lzma_code(&stream_, LZMA_RUN); });
    requireMemory(status != LZMA_MEM_ERROR);
    if (status == LZMA_STREAM_END) return Progress::MemberEnded;
    return status == LZMA_OK || status == LZMA_BUF_ERROR ? Progress::InMember : Progress::Damaged;
  }

 private:
  lzma_stream stream_{};
};

class Zstd final : public Codec {
 public:
  Zstd() : context_(ZSTD_createDCtx()) {
    requireMemory(context_ != nullptr);
    // Large dumps are often packed with `--long`, which the default limit refuses.
    ZSTD_DCtx_setParameter(context_, ZSTD_d_windowLogMax,
                           ZSTD_dParam_getBounds(ZSTD_d_windowLogMax).upperBound);
  }
  ~Zstd() override { ZSTD_freeDCtx(context_); }

  Progress step(std::span<char>& in, std::span<char>& out) override {
    ZSTD_inBuffer from{in.data(), in.size(), 0};
    ZSTD_outBuffer to{out.data(), out.size(), 0};
    const size_t status = ZSTD_decompressStream(context_, &to, &from);
    in = in.subspan(from.pos);
    out = out.subspan(to.pos);
    requireMemory(ZSTD_getErrorCode(status) != ZSTD_error_memory_allocation);
    if (ZSTD_isError(status) != 0) return Progress::Damaged;
    return status == 0 ? Progress::MemberEnded : Progress::InMember;
  }

 private:
  ZSTD_DCtx* context_;
};

struct Compression {
  std::string_view name;
  std::string_view magic;
  std::unique_ptr<Codec> (*makeCodec)();
};

template <class Kind>
std::unique_ptr<Codec> make() {
  return std::make_unique<Kind>();
}

constexpr Compression kCompressions[] = {
    {"gzip", "\x1F\x8B", make<Gzip>},
    {"bzip2", "BZh", make<Bzip2>},
    {"xz", "\xFD\x37\x7A\x58\x5A\x00"sv, make<Xz>},
    {"zstd", "\x28\xB5\x2F\xFD", make<Zstd>},
    {"zstd", "\x50\x2A\x4D\x18", make<Zstd>},  // The skippable frame that pzstd starts with.
};

class DecompressingStream final : public ByteStream {
 public:
  DecompressingStream(std::unique_ptr<ByteStream> source, const Compression& compression,
                      std::string name)
      : source_(std::move(source)), compression_(compression), name_(std::move(name)) {}

  size_t read(std::span<char> buffer) override {
    const size_t room = std::min(buffer.size(), kMaxOutputBytes);
    std::span<char> out = buffer.first(room);
    while (out.size() == room) {
      if (!member_ && !startMember()) return 0;
      const bool hasInput = fill();
      const Progress progress = member_->step(pending_, out);
      if (progress == Progress::Damaged) refuse("is damaged");
      if (progress == Progress::MemberEnded) {
        member_.reset();
      } else if (!hasInput && out.size() == room) {
        refuse("is cut off");
      }
    }
    return room - out.size();
  }

 private:
  bool fill() {
    if (pending_.empty()) pending_ = std::span(input_).first(source_->read(input_));
    return !pending_.empty();
  }

  /// Zero bytes may pad a member. Anything else has to be another one.
  bool startMember() {
    while (fill() && pending_.front() == '\0') pending_ = pending_.subspan(1);
    if (!pending_.empty()) member_ = compression_.makeCodec();
    return member_ != nullptr;
  }

  [[noreturn]] void refuse(std::string_view problem) const {
    throw Error({.message = fmt::format("the {} file `{}` {}", compression_.name, name_, problem),
                 .help = "download or compress it again"});
  }

  std::unique_ptr<ByteStream> source_;
  const Compression& compression_;
  std::string name_;
  std::vector<char> input_ = std::vector<char>(kInputBytes);
  std::span<char> pending_;
  std::unique_ptr<Codec> member_;
};

/// `BZh` could also start a prefixed name, so the marker of the first block has to follow.
bool hasBzip2Block(std::string_view head) {
  const std::string_view marker = head.substr(std::min<size_t>(head.size(), 4), 6);
  return "1AY&SY"sv.starts_with(marker) || "\x17rE8P\x90"sv.starts_with(marker);
}

const Compression* compressionOf(std::string_view head) {
  for (const Compression& compression : kCompressions) {
    if (head.starts_with(compression.magic) && (compression.name != "bzip2" || hasBzip2Block(head)))
      return &compression;
  }
  return nullptr;
}

/// Even no text at all packs into some bytes, so such a file is what a failed download has left.
void refuseStump(std::string_view head, const std::string& name) {
  static constexpr std::string_view kEndings[] = {
      "gz",  "gzip", "bz2", "bzip2", "xz",  "zst",  "zstd", "tgz", "tbz2", "txz",
      "tar", "zip",  "7z",  "rar",   "lz4", "lzma", "lz",   "br",  "z"};
  const auto startsMagic = [&](const Compression& each) { return each.magic.starts_with(head); };
  if (std::ranges::none_of(kCompressions, startsMagic) ||
      std::ranges::count(kEndings, endingOf(name)) == 0)
    return;
  throw Error({.message = fmt::format("the compressed file `{}` is cut off{}", name,
                                      head.empty() ? ": it is empty" : ""),
               .help = "download or compress it again"});
}

}  // namespace

std::unique_ptr<ByteStream> decompress(std::unique_ptr<ByteStream> file, const std::string& name) {
  // Servers sometimes compress a compressed file again.
  constexpr int kMostLayers = 4;
  auto stream = std::make_unique<PeekableStream>(std::move(file));
  refuseStump(stream->head(), name);
  for (int layers = 0; const Compression* compression = compressionOf(stream->head()); ++layers) {
    if (layers == kMostLayers) {
      throw Error(
          {.message = fmt::format("`{}` is compressed more than {} times over", name, layers),
           .help = "unpack it first"});
    }
    stream = std::make_unique<PeekableStream>(
        std::make_unique<DecompressingStream>(std::move(stream), *compression, name));
  }
  refuseForeignFile(stream->head(), name);
  return stream;
}

}  // namespace trivium::rt
