#include "driver/tensor/output_folder.h"

#include <fmt/format.h>
#include <unistd.h>

#include <bit>
#include <filesystem>

#include "support/text.h"
#include "trivium/error.h"

namespace trivium::tensor {

void OutputFile::write(std::string_view bytes) {
  constexpr size_t kBufferBytes = size_t{64} << 10;
  buffer_ += bytes;
  if (buffer_.size() >= kBufferBytes) flush();
}

void OutputFile::flush() {
  file_.writeAt(written_, buffer_);
  written_ += buffer_.size();
  buffer_.clear();
}

void OutputFile::writeArrayHeader(char kind, const std::vector<uint64_t>& shape) {
  // Version 1.0 of the format, and a description of 118 bytes, so that the items start at 128.
  constexpr std::string_view kStart("\x93NUMPY\x01\x00\x76\x00", 10);
  write(kStart);
  write(fmt::format("{:117}\n",
                    fmt::format("{{'descr': '{}{}8', 'fortran_order': False, 'shape': ({},), }}",
                                std::endian::native == std::endian::little ? '<' : '>', kind,
                                fmt::join(shape, ", "))));
}

OutputFolder::OutputFolder(std::string path) : path_(std::move(path)) {
  std::error_code failure;
  isNew_ = std::filesystem::create_directories(path_, failure);
  const bool isEmpty = !failure && std::filesystem::is_empty(path_, failure);
  if (failure) {
    throw Error({.message = fmt::format("cannot make the folder `{}`: {}", path_,
                                        asciiLower(failure.message()))});
  }
  if (isEmpty) return;
  throw Error({.message = fmt::format("the folder `{}` is not empty", path_),
               .help = "name a new or an empty one"});
}

OutputFolder::~OutputFolder() {
  if (isKept_) return;
  for (const std::string& file : files_) unlink(file.c_str());
  if (isNew_) rmdir(path_.c_str());
}

void OutputFolder::write(const std::string& name, const std::function<void(OutputFile&)>& fill) {
  OutputFile file(files_.emplace_back(rt::pathIn(path_, name)));
  fill(file);
  file.flush();
}

}  // namespace trivium::tensor
