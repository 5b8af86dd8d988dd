#include "driver/datalog/outputs.h"

#include <fmt/core.h>
#include <zlib.h>

#include <cstring>
#include <filesystem>
#include <list>
#include <set>

#include "driver/datalog/row_writer.h"
#include "frontend/datalog/lower/lower.h"
#include "support/control/checkpoint.h"
#include "support/draft_file.h"

namespace trivium::datalog {
namespace {

/// Keeps what it had until `commit`, unless it is a device or a pipe.
class OutputFile {
 public:
  OutputFile(std::string path, bool isCompressed) : path_(std::move(path)) {
    std::error_code ignored;
    const std::filesystem::file_status status = std::filesystem::status(path_, ignored);
    if (!exists(status) || is_regular_file(status)) draft_.emplace(path_);
    // With `T`, zlib writes the bytes as they are.
    file_.reset(gzopen((draft_ ? draft_->path() : path_).c_str(), isCompressed ? "wbe" : "wbeT"));
    if (!file_) fail();
  }

  void write(std::string_view text) {
    if (gzfwrite(text.data(), 1, text.size(), file_.get()) != text.size()) fail();
  }
  void close() {
    if (gzclose(file_.release()) != Z_OK) fail();
  }
  void commit() {
    if (draft_ && !draft_->commit()) fail();
  }

 private:
  [[noreturn]] void fail() const {
    throw Error({.message = fmt::format("cannot write `{}`: {}", path_, std::strerror(errno))});
  }

  std::string path_;
  std::optional<DraftFile> draft_;
  std::unique_ptr<gzFile_s, int (*)(gzFile)> file_{nullptr, gzclose};
};

void writeRelation(const checked::Program& program, const checked::Relation& relation,
                   const checked::Channel& channel, const rt::Dataset& data,
                   const DatalogProgram::Print& write) {
  constexpr size_t kBytesAtOnce = size_t{1} << 16;
  constexpr std::string_view kDashes = "---------------\n", kRule = "===============\n";
  const bool isJson = channel.format == checked::Channel::Format::Json;
  const bool isFramed = channel.isStandardStream && !isJson;
  std::string text = isJson ? "[" : isFramed ? fmt::format("{}{}\n", kDashes, channel.name) : "";
  if (channel.hasHeaders && !relation.columns.empty()) {
    for (const checked::Field& column : relation.columns)
      text += column.name + (&column == &relation.columns.back() ? "\n" : channel.delimiter);
  }
  if (isFramed) text += kRule;

  const rt::StoredRelation& rows = data.relations().byName.at(nameInIr(relation));
  RowWriter writer(program, channel, data.dictionary());
  std::vector<TermId> row(relation.columns.size());
  for (uint64_t number = 0; number < rows.rows().count; ++number) {
    for (size_t column = 0; column < row.size(); ++column) row[column] = rows.at(number, column);
    if (isJson && number > 0) text += ",\n";
    writer.append(text, relation.columns, row);
    if (!isJson) text += '\n';
    if (text.size() < kBytesAtOnce) continue;
    checkpoint();
    write(text);
    text.clear();
  }
  write(text.append(isJson ? "]\n" : isFramed ? kRule : ""));
}

const checked::Type* adtWithin(const checked::Program& program,
                               const std::vector<checked::Field>& fields,
                               std::set<checked::TypeId>& seen) {
  for (const checked::Field& field : fields) {
    const checked::Type& type = program.types[field.type];
    if (type.kind == checked::Kind::Adt) return &type;
    if (type.kind != checked::Kind::Record || !seen.insert(field.type).second) continue;
    if (const auto* found = adtWithin(program, type.branches.front().fields, seen)) return found;
  }
  return nullptr;
}

}  // namespace

void checkOutputs(const checked::Program& program) {
  for (const checked::Relation& relation : program.relations) {
    for (const checked::Channel& channel : relation.outputs) {
      if (channel.format != checked::Channel::Format::Json) continue;
      std::set<checked::TypeId> seen;
      if (const checked::Type* adt = adtWithin(program, relation.columns, seen)) {
        throw Error({.message = fmt::format("the ADT `{}` cannot be written as JSON", adt->name),
                     .location = program.locate(channel.place),
                     .help = "use `IO=file`"});
      }
    }
  }
}

uint64_t writeOutputs(const checked::Program& program, const rt::Dataset& data,
                      const std::string& folder, const DatalogProgram::Print& print) {
  std::list<OutputFile> files;
  uint64_t total = 0;
  for (const checked::Relation& relation : program.relations) {
    if (relation.outputs.empty() && !relation.printsSize) continue;
    for (checked::Channel channel : relation.outputs) {
      if (folder == "-") {
        channel = {.isStandardStream = true,
                   .name = channel.name,
                   .delimiter = channel.delimiter.empty() ? "\t" : channel.delimiter,
                   .hasHeaders = true,
                   .isRfc4180 = channel.isRfc4180,
                   .place = channel.place};
      }
      if (channel.isStandardStream) {
        writeRelation(program, relation, channel, data, print);
        continue;
      }
      OutputFile& file =
          files.emplace_back(std::filesystem::path(folder) / channel.file, channel.isCompressed);
      writeRelation(program, relation, channel, data,
                    [&](std::string_view text) { file.write(text); });
      file.close();
    }
    const uint64_t rows = data.relations().byName.at(nameInIr(relation)).rows().count;
    if (relation.printsSize) print(fmt::format("{}\t{}\n", relation.name, rows));
    total += rows;
  }
  for (OutputFile& file : files) file.commit();
  return total;
}

}  // namespace trivium::datalog
