#include "driver/program/turns.h"

#include <fmt/core.h>

#include <algorithm>

#include "runtime/store/row_bag.h"
#include "runtime/terms/text_arena.h"

namespace trivium {
namespace {

/// Collects the rows of a stratum, and the terms that it has made.
class StratumSink final : public rt::ResultSink {
 public:
  explicit StratumSink(const std::vector<ir::Declared>& defines) : defines_(defines) {}

  void expectRepeats(rt::ThreadPool& pool) override {
    pool_ = &pool;
    for (unsigned thread = 0; thread < pool.size(); ++thread)
      bags_.push_back(std::make_unique<rt::RowBag>(defines_.front().width));
  }

  void start(std::span<const rt::ResultColumn> columns, const rt::QueryTerms& terms,
             unsigned threads) override {
    if (std::ranges::count(columns, Type::Term, &rt::ResultColumn::type) != std::ssize(columns))
      throw std::logic_error("a stratum gives cells that are not terms");
    terms_ = &terms;
    parts_.resize(threads);
    for (Part& part : parts_) {
      for (const auto& [name, width] : defines_)
        part.byRelation.emplace_back(rt::StoredRelation::layoutFor(width));
    }
  }

  void consume(unsigned thread, rt::ColumnSpan rows) override {
    const rt::Spilling spilling;
    if (!bags_.empty()) return bags_[thread]->add(rows);
    if (defines_.size() == 1) return append(thread, 0, rows);
    const rt::ColumnSpan cells{rows.starts + 1, rows.first, rows.count};
    for (uint64_t begin = 0, end = 0; begin < rows.count; begin = end) {
      const auto selector = rows.at<rt::TermId>(0, begin);
      while (end < rows.count && rows.at<rt::TermId>(0, end) == selector) ++end;
      append(thread, terms_->value(selector).payload, cells.part(begin, end - begin));
    }
  }

  void finish() override {
    if (!bags_.empty()) {
      std::vector<rt::GrowingArray<uint32_t>> parts;
      parts.reserve(bags_.size());
      for (const auto& bag : bags_) parts.push_back(std::move(*bag).take());
      set_ = rt::StoredRelation::ofBags(defines_.front().width, std::move(parts), *pool_);
    }
    for (uint32_t id = terms_->data().size(); id < terms_->size(); ++id) {
      const bool isSpare = terms_->value(rt::TermId{id}).tag.kind == rt::Kind::Unbound;
      madeTerms_.push_back(isSpare ? texts_.store(fmt::format("<urn:trivium:spare:{}>", id))
                                   : texts_.store(terms_->text(rt::TermId{id})));
    }
  }

  /// The terms keep their ids, since they join the dictionary in the order of those. A filler
  /// takes the place of each id that was left unused.
  void moveTo(rt::Dataset& data) {
    const rt::Spilling spilling;
    for (const char* text : madeTerms_) {
      const rt::TermId expected{data.dictionary().size()};
      if (data.dictionary().intern(rt::TextArena::read(text)) != expected)
        throw std::logic_error("a term has two ids");
    }
    if (set_) {
      data.relations().byName.try_emplace(defines_.front().name, *std::move(set_));
      return;
    }
    for (size_t relation = 0; relation < defines_.size(); ++relation) {
      rt::ColumnList all = std::move(parts_.front().byRelation[relation]);
      for (Part& part : std::span(parts_).subspan(1)) {
        rt::ColumnList rows = std::move(part.byRelation[relation]);
        if (rows.size() > all.size()) std::swap(rows, all);
        all.append(rows.span());
      }
      data.relations().byName.try_emplace(defines_[relation].name, std::move(all));
    }
  }

 private:
  struct Part {
    std::vector<rt::ColumnList> byRelation;
  };

  void append(unsigned thread, size_t relation, rt::ColumnSpan rows) {
    rt::ColumnList& all = parts_[thread].byRelation.at(relation);
    // New memory is zero, which is Unbound.
    defines_[relation].width > 0 ? all.append(rows) : all.resize(all.size() + rows.count);
  }

  const std::vector<ir::Declared>& defines_;
  const rt::QueryTerms* terms_ = nullptr;
  /// By thread.
  std::vector<Part> parts_;
  /// Instead, for the rows of one relation if they may repeat.
  std::vector<std::unique_ptr<rt::RowBag>> bags_;
  rt::ThreadPool* pool_ = nullptr;
  std::optional<rt::StoredRelation> set_;
  rt::TextArena texts_;
  std::vector<const char*> madeTerms_;
};

}  // namespace

void takeTurns(std::span<const Turn> turns, const StratumCode& code, rt::Dataset& data) {
  for (size_t stratum = 0; stratum < turns.size(); ++stratum) {
    StratumSink sink(turns[stratum].defines);
    code(stratum, sink);
    sink.moveTo(data);
    for (const ir::RelationName& name : turns[stratum].frees) data.relations().byName.erase(name);
  }
}

}  // namespace trivium
