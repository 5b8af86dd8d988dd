#pragma once

#include "runtime/read/bytes/byte_stream.h"

namespace trivium::rt {

/// Undoes gzip, bzip2, xz or zstd if the first bytes show one of them. Every member is read and
/// its checksum verified. Archives are refused. Messages call the file `name`.
std::unique_ptr<ByteStream> decompress(std::unique_ptr<ByteStream> file, const std::string& name);

}  // namespace trivium::rt
