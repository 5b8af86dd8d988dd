#pragma once

// Reads facts. A mistake is thrown as an Error, with the file and the line.

#include <filesystem>

#include "driver/datalog/values.h"
#include "frontend/datalog/lower/lower.h"
#include "runtime/base/thread_pool.h"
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
/// The same for some whole lines of the file, each of which is a row. Returns the number of the
/// line after them.
size_t readLines(const FactFile& file, std::string_view lines, size_t firstLine, ValueMaker& values,
                 RowWords& rows);
/// As readDelimited, with the same ids and errors, but on all threads where the format allows that.
void readInChunks(const FactFile& file, ValueMaker& values, RowWords& rows, rt::ThreadPool& pool);
void readJson(const FactFile& file, ValueMaker& values, RowWords& rows);

/// The rows may repeat.
RowWords rowsOf(const checked::Feed& feed, const std::filesystem::path& folder, ValueMaker& values,
                rt::ThreadPool& pool);

}  // namespace trivium::datalog
