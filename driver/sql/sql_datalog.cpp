#include "trivium/sql_datalog.h"

#include <fmt/core.h>

#include "codegen/sql/program.h"
#include "driver/datalog/inputs.h"
#include "driver/datalog/outputs.h"
#include "driver/query/planning.h"
#include "driver/sql/datalog_subset.h"
#include "driver/typed_errors.h"
#include "frontend/datalog/check.h"
#include "support/text.h"

namespace trivium {

struct SqlDatalog::Prepared {
  Relation describe(frontend::datalog::RelationId id, std::string key, bool hasChannel) const {
    const frontend::datalog::Relation& relation = checked.relations[id];
    Relation described{relation.name, {}, std::move(key), hasChannel, relation.printsSize};
    for (const frontend::datalog::Field& column : relation.columns)
      described.columns.emplace_back(column.name, checked.types[column.type].name);
    return described;
  }

  std::string outputFolder() const {
    return options.outputFolder.value_or(checked.outputFolder.value_or("."));
  }

  DatalogOptions options;
  bool optimizes;
  frontend::datalog::Program checked;
  frontend::datalog::LoweredProgram lowered;
  /// The relations that are outputs, and their rows so far with the terms of those.
  std::vector<frontend::datalog::RelationId> shown;
  std::vector<datalog::RowWords> rows;
  rt::Dataset results;
};

SqlDatalog::SqlDatalog(const Source& source, DatalogOptions options, bool optimizes)
    : prepared_(new Prepared{std::move(options), optimizes}) {
  Prepared& own = *prepared_;
  blaming<QueryError>([&] {
    const DatalogOptions& given = own.options;
    own.checked = frontend::datalog::check(
        {source}, {given.includeFolders, given.macros, given.preprocesses, given.isLegacy});
    refuseWhatSparkLacks(own.checked);
    own.lowered = lower(own.checked);
  });
  for (size_t id = 0; id < own.checked.relations.size(); ++id) {
    const frontend::datalog::Relation& relation = own.checked.relations[id];
    if (relation.printsSize || !relation.outputs.empty()) own.shown.push_back(id);
  }
  own.rows.resize(own.shown.size());
}

SqlDatalog::SqlDatalog(SqlDatalog&&) noexcept = default;
SqlDatalog& SqlDatalog::operator=(SqlDatalog&&) noexcept = default;
SqlDatalog::~SqlDatalog() = default;

std::vector<Diagnostic> SqlDatalog::warnings() const { return prepared_->checked.warnings; }

std::string SqlDatalog::program(const SqlOptions& sql, ExplainFormat format) const {
  return blaming<QueryError>([&] {
    ir::Program program = prepared_->lowered.program;
    if (prepared_->optimizes) program = ir::withRecursionsFused(std::move(program));
    for (ir::Stratum& stratum : program.strata)
      stratum.query =
          optimized(stratum.query, ir::UnknownData(), {.optimize = prepared_->optimizes});
    const sql::Program translated = sql::translate(program, sql);
    return format == ExplainFormat::Json ? sql::asJson(translated, {}, warnings())
                                         : sql::asText(translated);
  });
}

std::vector<SqlDatalog::Relation> SqlDatalog::inputs() const {
  std::vector<Relation> all;
  for (const frontend::datalog::Feed& feed : prepared_->lowered.feeds) {
    const bool hasFiles = !prepared_->checked.relations[feed.relation].inputs.empty();
    all.push_back(prepared_->describe(feed.relation, feed.name, hasFiles));
  }
  return all;
}

std::vector<SqlDatalog::Relation> SqlDatalog::outputs() const {
  std::vector<Relation> all;
  for (const size_t id : prepared_->shown) {
    const frontend::datalog::Relation& relation = prepared_->checked.relations[id];
    all.push_back(prepared_->describe(id, nameInIr(relation), !relation.outputs.empty()));
  }
  return all;
}

void SqlDatalog::fail(size_t place, const std::string& message) const {
  throw QueryError({.message = message,
                    .location = prepared_->checked.locate(prepared_->lowered.places.at(place)),
                    .help = "add a condition to the rule that keeps such rows out"});
}

void SqlDatalog::read(size_t input, bool readsFiles, const TakeRows& take) const {
  constexpr size_t kRowsAtOnce = size_t{1} << 19;
  const Prepared& own = *prepared_;
  frontend::datalog::Feed feed = own.lowered.feeds.at(input);
  feed.takesFiles &= readsFiles;
  const frontend::datalog::Relation& relation = own.checked.relations[feed.relation];
  const std::string folder = own.options.factFolder.value_or(own.checked.factFolder.value_or("."));
  rt::Dictionary terms;
  datalog::ValueMaker values(own.checked, terms);
  rt::ThreadPool pool(own.options.threads.value_or(rt::availableCores()));
  const auto facts = rt::StoredRelation::ofBag(
      relation.columns.size(),
      blaming<DataError>([&] { return rowsOf(feed, folder, values, pool); }), pool);
  for (uint32_t id = 1; id < terms.size(); ++id) {
    const std::string_view text = terms.text(rt::TermId{id});
    if (!findMalformedUtf8(text)) continue;
    throw DataError({.message = fmt::format("a symbol that is not UTF-8 is not supported on Spark, "
                                            "and the facts of `{}` have {}",
                                            relation.name, printable(text)),
                     .location = own.checked.locate(relation.inputs.at(0).place),
                     .help = "convert the file to UTF-8"});
  }
  for (uint64_t first = 0; first < facts.rows().count; first += kRowsAtOnce) {
    const size_t count = std::min<uint64_t>(kRowsAtOnce, facts.rows().count - first);
    std::vector<TermTexts> columns(relation.columns.size());
    for (size_t column = 0; column < columns.size(); ++column) {
      for (size_t row = 0; row < count; ++row)
        columns[column].emplace_back(terms.text(facts.at(first + row, column)));
    }
    take(columns, count);
  }
}

void SqlDatalog::checkOutputFolder() const {
  const std::string folder = prepared_->outputFolder();
  if (std::error_code ignored; folder == "-" || std::filesystem::is_directory(folder, ignored))
    return;
  throw DataError({.message = fmt::format("the output folder `{}` does not exist", folder),
                   .help = "create it first"});
}

void SqlDatalog::add(size_t output, const std::vector<TermTexts>& columns, size_t rows) {
  Prepared& own = *prepared_;
  std::vector<rt::TermId> row(own.checked.relations[own.shown.at(output)].columns.size());
  for (size_t at = 0; at < rows; ++at) {
    for (size_t i = 0; i < row.size(); ++i)
      row[i] = own.results.dictionary().intern(columns.at(i).at(at));
    datalog::appendRow(own.rows[output], row);
  }
}

void SqlDatalog::write(const DatalogProgram::Print& print) {
  Prepared& own = *prepared_;
  // The rows of a relation that is only counted stay on Spark.
  frontend::datalog::Program written = own.checked;
  own.results.relations().byName.clear();
  rt::ThreadPool pool(own.options.threads.value_or(rt::availableCores()));
  for (size_t output = 0; output < own.shown.size(); ++output) {
    frontend::datalog::Relation& relation = written.relations[own.shown[output]];
    relation.printsSize = false;
    own.results.relations().byName.emplace(
        nameInIr(relation), rt::StoredRelation::ofBag(relation.columns.size(),
                                                      std::exchange(own.rows[output], {}), pool));
  }
  blaming<DataError>(
      [&] { datalog::writeOutputs(written, own.results, own.outputFolder(), print); });
}

}  // namespace trivium
