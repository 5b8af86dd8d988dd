#include "driver/program/strata.h"

#include <fmt/core.h>

#include <algorithm>

#include "driver/query/stages.h"
#include "ir/build.h"
#include "ir/traverse.h"
#include "runtime/terms/text_arena.h"

namespace trivium {
namespace {

/// Collects the rows of a stratum, and the terms that it has made.
class StratumSink final : public rt::ResultSink {
 public:
  explicit StratumSink(const ir::Stratum& stratum) : stratum_(stratum) {}

  void start(std::span<const rt::ResultColumn> columns, const rt::QueryTerms& terms,
             unsigned threads) override {
    if (std::ranges::count(columns, Type::Term, &rt::ResultColumn::type) != std::ssize(columns))
      throw std::logic_error("a stratum gives cells that are not terms");
    terms_ = &terms;
    parts_.resize(threads);
    for (Part& part : parts_) {
      for (const auto& [name, width] : stratum_.defines)
        part.byRelation.emplace_back(rt::StoredRelation::layoutFor(width));
    }
  }

  void consume(unsigned thread, rt::ColumnSpan rows) override {
    if (!stratum_.hasSelector()) return append(thread, 0, rows);
    const rt::ColumnSpan cells{rows.starts + 1, rows.first, rows.count};
    for (uint64_t begin = 0, end = 0; begin < rows.count; begin = end) {
      const auto selector = rows.at<rt::TermId>(0, begin);
      while (end < rows.count && rows.at<rt::TermId>(0, end) == selector) ++end;
      append(thread, terms_->value(selector).payload, cells.part(begin, end - begin));
    }
  }

  void finish() override {
    for (uint32_t id = terms_->data().size(); id < terms_->size(); ++id) {
      const bool isSpare = terms_->value(rt::TermId{id}).tag.kind == rt::Kind::Unbound;
      madeTerms_.push_back(isSpare ? texts_.store(fmt::format("<urn:trivium:spare:{}>", id))
                                   : texts_.store(terms_->text(rt::TermId{id})));
    }
  }

  /// The terms keep their ids, since they join the dictionary in the order of those. A filler
  /// takes the place of each id that was left unused.
  void moveTo(rt::Dataset& data) {
    for (const char* text : madeTerms_) {
      const rt::TermId expected{data.dictionary().size()};
      if (data.dictionary().intern(rt::TextArena::read(text)) != expected)
        throw std::logic_error("a term has two ids");
    }
    for (size_t relation = 0; relation < stratum_.defines.size(); ++relation) {
      rt::ColumnList all = std::move(parts_.front().byRelation[relation]);
      for (Part& part : std::span(parts_).subspan(1)) {
        rt::ColumnList rows = std::move(part.byRelation[relation]);
        if (rows.size() > all.size()) std::swap(rows, all);
        all.append(rows.span());
      }
      data.relations().byName.try_emplace(stratum_.defines[relation].name, std::move(all));
    }
  }

 private:
  struct Part {
    std::vector<rt::ColumnList> byRelation;
  };

  void append(unsigned thread, size_t relation, rt::ColumnSpan rows) {
    rt::ColumnList& all = parts_[thread].byRelation.at(relation);
    // New memory is zero, which is Unbound.
    stratum_.defines[relation].width > 0 ? all.append(rows) : all.resize(all.size() + rows.count);
  }

  const ir::Stratum& stratum_;
  const rt::QueryTerms* terms_ = nullptr;
  /// By thread.
  std::vector<Part> parts_;
  rt::TextArena texts_;
  std::vector<const char*> madeTerms_;
};

}  // namespace

StrataRun::StrataRun(std::optional<unsigned> threads, QueryOptions options)
    : database_(std::make_shared<rt::Dataset>(), threads), options_(std::move(options)) {
  options_.entailment = Entailment::None;
}

void StrataRun::run(const ir::Program& program, RunControl& control, const Inspector& inspect) {
  const ir::Program fused = options_.optimize ? ir::withRecursionsFused(program) : program;
  std::map<ir::RelationName, const ir::Stratum*> lastReaders;
  for (const ir::Stratum& stratum : fused.strata) {
    for (const ir::RelationName& name : stratum.query.plan.freeRelations())
      lastReaders[name] = &stratum;
  }
  for (const ir::RelationName& name : fused.outputs) lastReaders[name] = nullptr;
  for (const ir::Stratum& stratum : fused.strata) {
    runStratum(stratum, control, inspect);
    for (const ir::RelationName& name : stratum.query.plan.freeRelations()) {
      if (lastReaders.at(name) == &stratum) data().relations().byName.erase(name);
    }
  }
}

ir::Query StrataRun::withoutEmptyReads(ir::Query query) {
  for (const ir::RelationName& name : ir::RelationSet(query.plan.freeRelations())) {
    if (data().relations().byName.at(name).rows().count > 0) continue;
    query.plan = ir::replaceReads(query.plan, name, [](const ir::Read& read) {
      return ir::nothing(ir::Plan(read).schema());
    });
  }
  return query;
}

void StrataRun::runStratum(const ir::Stratum& stratum, RunControl& control,
                           const Inspector& inspect) {
  const frontend::Lowered lowered{withoutEmptyReads(stratum.query)};
  if (inspect) {
    Stages inspected(database_, lowered, options_);
    control.forgetResultRows();
    inspect(stratum, inspected);
  }
  Stages stages(database_, lowered, options_);
  StratumSink sink(stratum);
  stages.run(sink, control);
  sink.moveTo(data());
  timings_.planSeconds += stages.timings.planSeconds;
  timings_.compileSeconds += stages.timings.compileSeconds;
  timings_.runSeconds += stages.timings.runSeconds;
}

}  // namespace trivium
