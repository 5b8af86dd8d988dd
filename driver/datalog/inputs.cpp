#include "driver/datalog/inputs.h"

#include <fmt/core.h>

#include "driver/database/database_state.h"
#include "runtime/read/bytes/decompress.h"
#include "support/control/checkpoint.h"

namespace trivium::datalog {
namespace {

/// Each term of the default graph becomes the symbol that N-Triples writes for it.
void readTriples(const std::filesystem::path& path, ValueMaker& values, RowWords& rows,
                 unsigned threads) {
  const Database database = is_directory(path) ? Database({}, threads, path.string())
                                               : Database({{path.string()}}, threads);
  const DatabaseState::Version data = DatabaseState::of(database)->current();
  std::vector<TermId> symbols(data->dictionary().size());
  const auto symbolOf = [&](TermId term) {
    TermId& known = symbols[raw(term)];
    if (known == TermId::Unbound) known = values.symbol(data->dictionary().text(term));
    return known;
  };
  for (const rt::Partition& partition : data->partitionsOf({})) {
    for (const rt::Pair pair : partition.pairs(rt::Side::Subject))
      appendRow(rows, std::array{symbolOf(pair.key), symbolOf(partition.predicate),
                                 symbolOf(pair.value)});
  }
}

std::filesystem::path existingFile(const checked::Channel& channel,
                                   const std::filesystem::path& folder,
                                   const checked::Program& program) {
  if (channel.file.empty()) {
    throw Error({.message = "this `.input` names no file",
                 .location = program.locate(channel.place),
                 .help = "add an option such as `filename=\"data.ttl\"`"});
  }
  const std::filesystem::path path = folder / channel.file;
  std::error_code ignored;
  if (exists(path, ignored)) return path;
  throw Error({.message = fmt::format("the fact file `{}` does not exist", path.string()),
               .location = program.locate(channel.place),
               .help = "give the folder of the facts with `-F`"});
}

}  // namespace

bool FactFile::readMore(std::string& text) const {
  constexpr size_t kBytesAtOnce = size_t{1} << 16;
  checkpoint();
  const size_t known = text.size();
  text.resize(known + kBytesAtOnce);
  text.resize(known + bytes.read(std::span(text).subspan(known)));
  return text.size() > known;
}

RowWords rowsOf(const checked::Feed& feed, const std::filesystem::path& folder, ValueMaker& values,
                rt::ThreadPool& pool) {
  const checked::Relation& relation = values.program.relations[feed.relation];
  RowWords rows;
  if (feed.takesFacts) {
    std::vector<TermId> row;
    for (const std::vector<checked::Term>& fact : relation.facts) {
      row.clear();
      for (const checked::Term& term : fact) row.push_back(values.constant(term));
      appendRow(rows, row);
    }
  }
  if (!feed.takesFiles) return rows;
  for (const checked::Channel& channel : relation.inputs) {
    const std::string path =
        channel.isStandardStream ? "-" : existingFile(channel, folder, values.program).string();
    if (channel.format == checked::Channel::Format::Rdf) {
      readTriples(path, values, rows, pool.size());
      continue;
    }
    const std::string name = channel.isStandardStream ? "<stdin>" : path;
    const std::unique_ptr<rt::ByteStream> bytes = rt::decompress(rt::openFile(path), name);
    const FactFile file{relation, channel, name, *bytes};
    if (channel.format == checked::Channel::Format::Json) {
      readJson(file, values, rows);
    } else {
      readInChunks(file, values, rows, pool);
    }
  }
  return rows;
}

}  // namespace trivium::datalog
