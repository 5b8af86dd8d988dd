#pragma once

#include "runtime/read/bytes/byte_stream.h"

namespace trivium::rt {

/// The text in UTF-8. Its encoding is the first of: what a byte order mark or the zero bytes of
/// UTF-16 or UTF-32 show, `encoding` unless that is empty, what an XML declaration says, and UTF-8.
///
/// Bytes that do not fit the encoding come out as malformed UTF-8, so that the one check for that
/// can tell their line.
std::unique_ptr<ByteStream> transcode(std::unique_ptr<ByteStream> text, const std::string& encoding,
                                      const std::string& name);

}  // namespace trivium::rt
