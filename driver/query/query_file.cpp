#include "trivium/query_file.h"

#include <array>

#include "runtime/read/bytes/transcode.h"

namespace trivium {

Source decodeQueryFile(const std::string& name, std::string_view bytes) {
  const std::unique_ptr<rt::ByteStream> text =
      rt::transcode(std::make_unique<rt::PeekableStream>(bytes), "utf-8", name);
  Source source{name};
  std::array<char, 1 << 14> buffer;
  while (const size_t count = text->read(buffer)) source.text.append(buffer.data(), count);
  return source;
}

}  // namespace trivium
