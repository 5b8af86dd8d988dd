#include "driver/program/turns.h"

#include <fmt/core.h>

#include <algorithm>

#include "runtime/terms/text_arena.h"

namespace trivium {
namespace {

/// Collects the rows of a stratum, and the terms that it has made.
class StratumSink final : public rt::ResultSink {
 public:
  explicit StratumSink(const std::vector<ir::Declared>& defines) : defines_(defines) {}

  void start(std::span<const rt::ResultColumn> columns, const rt::QueryTerms& terms,
             unsigned threads) override {
    if (std::ranges::count(columns, Type::Term, &rt::ResultColumn::type) != std::ssize(columns))
      throw std::logic_error("a stratum gives cells that are not terms");
    terms_ = &terms;
    width_ = columns.size();
    parts_.resize(threads);
    for (Part& part : parts_) part.byRelation.resize(defines_.size());
  }

  void consume(unsigned thread, const uint32_t* rows, size_t count) override {
    std::vector<Words>& byRelation = parts_[thread].byRelation;
    if (defines_.size() == 1) return append(byRelation.front(), rows, count, width_);
    for (const uint32_t* row = rows; count-- > 0; row += width_) {
      const size_t relation = terms_->value(rt::TermId{rt::wordAt(row, 0)}).payload;
      append(byRelation.at(relation), row + 1, 1, defines_[relation].width);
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
    for (size_t relation = 0; relation < defines_.size(); ++relation) {
      Words all;
      for (Part& part : parts_) {
        Words words = std::move(part.byRelation[relation]);
        if (words.size() > all.size()) std::swap(words, all);
        all.append(words.data(), words.size());
      }
      const auto& [name, width] = defines_[relation];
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

  const std::vector<ir::Declared>& defines_;
  const rt::QueryTerms* terms_ = nullptr;
  size_t width_ = 0;
  /// By thread.
  std::vector<Part> parts_;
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
