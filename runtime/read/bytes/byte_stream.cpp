#include "runtime/read/bytes/byte_stream.h"

#include <fcntl.h>
#include <fmt/core.h>
#include <poll.h>
#include <unistd.h>

#include <cerrno>
#include <filesystem>
#include <system_error>

#include "support/text.h"
#include "trivium/error.h"

namespace trivium::rt {
namespace {

namespace fs = std::filesystem;

std::string helpForMissing(const fs::path& path) {
  std::error_code ignored;
  std::vector<std::string> neighbours;
  const fs::path folder = path.has_parent_path() ? path.parent_path() : ".";
  const std::string name = path.filename().string();
  for (const auto& entry : fs::directory_iterator(folder, ignored)) {
    neighbours.push_back(entry.path().filename().string());
  }
  if (const auto near = nearMiss(name, neighbours)) {
    return fmt::format("did you mean `{}`?", (path.parent_path() / *near).string());
  }
  if (path.string().find("://") != std::string::npos) {
    return "data is never fetched; download the file first, and give its path";
  }
  if (path.is_absolute()) return "check the path";
  return fmt::format("check the path, which counts from `{}`", fs::current_path(ignored).string());
}

[[noreturn]] void refuse(const std::string& path, int code) {
  if (code == ENOENT || code == ENOTDIR) {
    throw Error({.message = fmt::format("the data file `{}` does not exist", path),
                 .help = helpForMissing(path)});
  }
  if (std::error_code ignored; code == EISDIR && fs::exists(path + "/trivium.manifest", ignored)) {
    throw Error({.message = fmt::format("`{}` is a store, not a data file", path),
                 .help = fmt::format("read it with `--store {}`, or write its data to a file with "
                                     "`trivium dump`",
                                     path)});
  }
  if (code == EISDIR) {
    throw Error({.message = fmt::format("`{}` is a folder, not a data file", path),
                 .help = "name each file in it that you want to read"});
  }
  throw Error({.message = fmt::format("cannot read `{}`: {}", path,
                                      asciiLower(std::generic_category().message(code))),
               .help = code == EACCES ? "check the permissions of the file and its folders" : ""});
}

class FileStream final : public ByteStream {
 public:
  explicit FileStream(const std::string& path)
      : path_(path),
        descriptor_(path == "-" ? ::fcntl(STDIN_FILENO, F_DUPFD_CLOEXEC, 0)
                                : ::open(path.c_str(), O_RDONLY | O_CLOEXEC)) {
    if (descriptor_ < 0) refuse(path_, errno);
  }
  FileStream(const FileStream&) = delete;
  FileStream& operator=(const FileStream&) = delete;
  ~FileStream() override { ::close(descriptor_); }

  size_t read(std::span<char> buffer) override {
    while (true) {
      const ssize_t count = ::read(descriptor_, buffer.data(), buffer.size());
      if (count >= 0) return static_cast<size_t>(count);
      if (errno == EAGAIN) {
        // Whoever shares standard input with us may have made it non-blocking.
        pollfd wanted{.fd = descriptor_, .events = POLLIN};
        ::poll(&wanted, 1, -1);
      } else if (errno != EINTR) {
        refuse(path_, errno);
      }
    }
  }

 private:
  std::string path_;
  int descriptor_;
};

}  // namespace

PeekableStream::PeekableStream(std::unique_ptr<ByteStream> source)
    : source_(std::move(source)), head_(kHeadBytes, '\0') {
  size_t filled = 0;
  while (source_ && filled < head_.size()) {
    const size_t count = source_->read(std::span(head_).subspan(filled));
    if (count == 0) source_.reset();
    filled += count;
  }
  head_.resize(filled);
}

size_t PeekableStream::read(std::span<char> buffer) {
  if (served_ == head_.size()) return source_ ? source_->read(buffer) : 0;
  const size_t count = head_.copy(buffer.data(), buffer.size(), served_);
  served_ += count;
  return count;
}

std::unique_ptr<ByteStream> openFile(const std::string& path) {
  return std::make_unique<FileStream>(path);
}

}  // namespace trivium::rt
