#include "runtime/read/tables/table_loader.h"

#include <fmt/format.h>

#include <algorithm>
#include <atomic>

#include "runtime/read/quad_queue.h"
#include "runtime/read/tables/cell_types.h"
#include "support/text.h"
#include "support/triple_terms.h"
#include "support/vocabulary.h"

namespace trivium::rt {
namespace {

/// Some rows as terms: for each its subject, and then its objects.
struct Batch {
  static constexpr size_t kSubject = ~size_t{0};
  struct Entry {
    size_t end;  ///< In `texts`.
    size_t column;
  };

  void clear() {
    texts.clear();
    terms.clear();
    keys.clear();
    namelessRows = 0;
  }
  void hash() {
    size_t start = 0;
    for (const Entry& term : terms) {
      keys.emplace_back(std::string_view(texts).substr(start, term.end - start));
      start = term.end;
    }
  }

  std::string texts;
  std::vector<Entry> terms;
  std::vector<HashedText> keys;
  size_t namelessRows = 0;
};

}  // namespace

/// Takes the cells of one table as the texts of terms, row after row.
class TableLoader::Rows {
 public:
  Rows(TableLoader& loader, const DataFile& file, const std::vector<std::string>& columns)
      : loader_(loader),
        file_(file),
        blanks_(loader.sink_, std::nullopt),
        predicateIds_(columns.size()) {
    const TableOptions& options = file.table;
    if (file.graph) graph_ = loader.sink_.dictionary().intern(file.graph->text());
    prefix =
        options.prefix.value_or(loader.sink_.emptyPrefix().value_or(std::string(kTableNamespace)));
    if (!loader.sink_.emptyPrefix()) loader.sink_.declarePrefix("", prefix);
    for (const std::string& column : columns)
      appendName(predicates_.emplace_back(), column, prefix);
    const auto named = std::ranges::find_first_of(options.subjects, columns);
    if (named != options.subjects.end())
      subject = std::ranges::find(columns, *named) - columns.begin();
    loader.seenColumns_.insert(columns.begin(), columns.end());
    loader.namedColumns_.insert(options.subjects.begin(), options.subjects.end());
    loader.namedColumns_.insert(options.nodes.begin(), options.nodes.end());
  }

  /// `append` adds the text of a column's term to a string, or nothing for an empty cell.
  template <class Append>
  void spell(Batch& batch, size_t number, size_t cells, const Append& append) const {
    std::string& texts = batch.texts;
    const size_t start = texts.size(), termsBefore = batch.terms.size();
    if (subject && *subject < cells) append(texts, *subject);
    if (texts.size() == start) {
      ++batch.namelessRows;
      blanks_.appendAnonymous(texts, std::to_string(number + 1));
    }
    batch.terms.push_back({texts.size(), Batch::kSubject});
    for (size_t at = 0; at < cells; ++at) {
      if (at != subject) append(texts, at);
      if (texts.size() > batch.terms.back().end) batch.terms.push_back({texts.size(), at});
    }
    if (batch.terms.size() > termsBefore + 1) return;
    batch.terms.pop_back();
    texts.resize(start);
  }

  /// All threads `fill` batches. Those are added in the order of their numbers, so that the ids do
  /// not depend on the number of threads.
  void addBatches(size_t count, const std::function<void(Batch&, size_t)>& fill) {
    std::atomic<size_t> next = 0, turn = 0;
    std::atomic<bool> hasFailed = false;
    const auto work = [&](unsigned /*thread*/) {
      Batch batch;
      for (size_t number = next++; number < count && !hasFailed; number = next++) {
        std::exception_ptr failure;
        const auto attempt = [&](const auto& step) {
          try {
            if (!hasFailed) step();
          } catch (...) {
            hasFailed = true;
            failure = std::current_exception();
          }
        };
        attempt([&] {
          batch.clear();
          fill(batch, number);
          batch.hash();
        });
        for (size_t seen = turn; seen != number; seen = turn) turn.wait(seen);
        attempt([&] { add(batch); });
        ++turn;
        turn.notify_all();
        if (failure) std::rethrow_exception(failure);
      }
    };
    count > 1 ? loader_.pool_.onEveryThread(work) : work(0);
  }

  /// With blank nodes that belong to this table.
  std::string ownTerm(TermView term) const {
    return withBlankNodesReplaced(term,
                                  [&](const Term& blank) {
                                    std::string text;
                                    blanks_.appendLabelled(text, blank.view().escapedContent());
                                    return Term::fromText(text);
                                  })
        .text();
  }

  void finish() {
    if (!subject || namelessRows_ == 0) return;
    loader_.warn_(
        {.message = fmt::format("{} of the rows of `{}` {} no subject, and so a blank node instead",
                                namelessRows_, file_.path, namelessRows_ == 1 ? "has" : "have"),
         .severity = Severity::Warning});
  }

  std::string prefix;
  std::optional<size_t> subject;

 private:
  void add(const Batch& batch) {
    constexpr size_t kTermsAtOnce = 96;
    Dictionary& dictionary = loader_.sink_.dictionary();
    std::array<TermId, kTermsAtOnce> ids{};
    TermId row = TermId::Unbound;
    for (size_t at = 0; at < batch.keys.size(); ++at) {
      if (at % kTermsAtOnce == 0) {
        const size_t count = std::min(kTermsAtOnce, batch.keys.size() - at);
        dictionary.internAll({&batch.keys[at], count}, {ids.data(), count});
      }
      const size_t column = batch.terms[at].column;
      if (column == Batch::kSubject) {
        row = ids[at % kTermsAtOnce];
        continue;
      }
      TermId& predicate = predicateIds_[column];
      if (predicate == TermId::Unbound) predicate = dictionary.intern(predicates_[column]);
      loader_.sink_.add({row, predicate, ids[at % kTermsAtOnce], graph_});
    }
    namelessRows_ += batch.namelessRows;
  }

  TableLoader& loader_;
  const DataFile& file_;
  /// Only spells the table's blank nodes.
  const QuadQueue blanks_;
  TermId graph_ = TermId::Unbound;
  std::vector<std::string> predicates_;
  std::vector<TermId> predicateIds_;
  size_t namelessRows_ = 0;
};

void TableLoader::load(const DataFile& file, DelimitedTable table) {
  const std::vector<ColumnType> types = typesOf(table, file.table, warn_);
  Rows rows(*this, file, table.columns());
  rows.addBatches(table.parts().size(), [&](Batch& batch, size_t part) {
    size_t number = table.parts()[part].rowsBefore;
    table.forEachRowIn(
        table.parts()[part], [&](std::span<const Field> fields, std::string_view /*row*/) {
          rows.spell(batch, number++, fields.size(), [&](std::string& out, size_t at) {
            const std::string_view cell = fields[at].trimmed();
            if (cell.empty()) return;
            if (types[at] == ColumnType::Node) return appendName(out, cell, rows.prefix);
            appendCell(out, types[at] == ColumnType::String ? table.stringIn(fields[at]) : cell,
                       types[at]);
          });
        });
  });
  rows.finish();
}

void TableLoader::load(const DataFile& file) {
  std::vector<std::string> names;
  for (const DataColumn& column : file.columns) names.push_back(column.name);
  Rows rows(*this, file, names);
  std::vector<std::vector<std::string>> terms;
  for (const DataColumn& column : file.columns) {
    const bool isSubject = terms.size() == rows.subject;
    const bool namesNodes = isSubject || std::ranges::count(file.table.nodes, column.name) > 0;
    const auto fits = [&](int64_t cell) { return cell < std::ssize(column.texts); };
    if (column.cells.size() != file.columns.front().cells.size() ||
        !std::ranges::all_of(column.cells, fits))
      throw Error({.message = fmt::format("the cells of the column `{}` do not fit the table",
                                          column.name)},
                  Failure::Usage);
    std::vector<std::string>& own = terms.emplace_back(column.texts.size());
    for (size_t at = 0; at < own.size(); ++at) {
      const std::string& text = column.texts[at];
      if (text.empty()) continue;
      if (column.datatype) {
        namesNodes ? appendName(own[at], text, rows.prefix)
                   : appendTyped(own[at], text, *column.datatype);
      } else if (namesNodes && !TermView(text).isNode()) {
        appendName(own[at], TermView(text).content(), rows.prefix);
      } else {
        own[at] = rows.ownTerm(TermView(text));
      }
    }
  }
  constexpr size_t kRowsPerBatch = 2048;
  const size_t count = file.columns.front().cells.size();
  rows.addBatches((count + kRowsPerBatch - 1) / kRowsPerBatch, [&](Batch& batch, size_t number) {
    for (size_t row = number * kRowsPerBatch; row < std::min(count, (number + 1) * kRowsPerBatch);
         ++row) {
      rows.spell(batch, row, names.size(), [&](std::string& out, size_t at) {
        if (const int64_t cell = file.columns[at].cells[row]; cell >= 0) out += terms[at][cell];
      });
    }
  });
  rows.finish();
}

void TableLoader::warnOfMissingColumns() const {
  for (const std::string& column : namedColumns_) {
    if (seenColumns_.contains(column)) continue;
    const std::optional<std::string> near =
        nearMiss(column, {seenColumns_.begin(), seenColumns_.end()});
    warn_({.message = fmt::format("no table has the column `{}`", column),
           .help = near ? fmt::format("did you mean `{}`?", *near)
                        : fmt::format("the columns are `{}`", fmt::join(seenColumns_, "`, `")),
           .severity = Severity::Warning});
  }
}

}  // namespace trivium::rt
