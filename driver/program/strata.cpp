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
    width_ = columns.size();
    parts_.resize(threads);
    for (Part& part : parts_) part.byRelation.resize(stratum_.defines.size());
  }

  void consume(unsigned thread, const uint32_t* rows, size_t count) override {
    std::vector<Words>& byRelation = parts_[thread].byRelation;
    if (!stratum_.hasSelector()) return append(byRelation.front(), rows, count, width_);
    for (const uint32_t* row = rows; count-- > 0; row += width_) {
      const size_t relation = terms_->value(rt::TermId{rt::wordAt(row, 0)}).payload;
      append(byRelation.at(relation), row + 1, 1, stratum_.defines[relation].width);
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
      Words all;
      for (Part& part : parts_) {
        Words words = std::move(part.byRelation[relation]);
        if (words.size() > all.size()) std::swap(words, all);
        all.append(words.data(), words.size());
      }
      const auto& [name, width] = stratum_.defines[relation];
      data.relations().byName.try_emplace(name, width, std::move(all));
    }
  }

 private:
  using Words = rt::GrowingArray<uint32_t>;
  struct Part {
    std::vector<Words> byRelation;
  };

  static void append(Words& words, const uint32_t* rows, size_t count, size_t width) {
    if (width > 0) return words.append(rows, count * width);
    std::fill_n(words.extend(count), count, raw(rt::TermId::Unbound));
  }

  const ir::Stratum& stratum_;
  const rt::QueryTerms* terms_ = nullptr;
  size_t width_ = 0;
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
