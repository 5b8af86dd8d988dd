#pragma once

// Reads facts. A mistake is thrown as an Error, with the file and the line.

#include <filesystem>

#include "driver/datalog/values.h"
#include "frontend/datalog/lower/lower.h"
#include "runtime/read/bytes/byte_stream.h"

namespace trivium::datalog {

/// One `.input`, opened.
struct FactFile {
  const checked::Relation& relation;
  const checked::Channel& channel;
  /// For messages.
  std::string name;
  rt::ByteStream& bytes;

  /// Appends the next part to `text`. False at the end.
  bool readMore(std::string& text) const;
};

void readDelimited(const FactFile& file, ValueMaker& values, RowWords& rows);
void readJson(const FactFile& file, ValueMaker& values, RowWords& rows);

/// The rows may repeat.
RowWords rowsOf(const checked::Feed& feed, const std::filesystem::path& folder, ValueMaker& values,
                unsigned threads);

}  // namespace trivium::datalog
