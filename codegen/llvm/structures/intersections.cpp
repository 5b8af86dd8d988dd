#include "codegen/llvm/structures/intersections.h"

#include <algorithm>

#include "codegen/llvm/emitter.h"

namespace trivium::codegen {

using namespace plan;

namespace {

/// A leap takes about as long as marking so many terms, or as testing so many marks.
constexpr int64_t kMarksPerLeap = 16;
constexpr uint64_t kTestsPerLeap = 32;

/// A place in the terms of a side that has keys.
struct Cursor {
  SortedTerms terms;
  Local<uint32_t> at;
  const MarkedTerms* marks;

  Val<TermId> current(Builder& b, Label atEnd) const {
    b.jumpIf(*at >= terms.end, atEnd);
    return terms[*at];
  }
};

/// Leapfrogging, led by the first side. Each turn asks every side, so two turns pass at least one
/// row of the shortest. If the others are marked and the first is not much longer than they are, it
/// is cheaper to test each of its terms.
class Leapfrog {
 public:
  Leapfrog(Builder& b, std::vector<Cursor> cursors, std::vector<SortedIndex> keyless)
      : b_(b), cursors_(std::move(cursors)), keyless_(std::move(keyless)) {}

  void forEachTerm(bool leaderRepeats, const std::function<void(Val<TermId>)>& body) const {
    const Cursor& leader = cursors_.front();
    const Label finished = b_.label("merged");
    const Val<bool> usesMarks = prepareMarks(finished);
    b_.loop("merge", [&](Label done) {
      b_.when(usesMarks, [&] { skipUnmarked(done); });
      const Val<TermId> term = leader.current(b_, done);
      const Val<TermId> highest = leapOthers(term, usesMarks, done);
      const Label moved = b_.label("moved");
      b_.when(highest == term, [&] {
        body(term);
        if (leaderRepeats) return;
        leader.at.add(1);
        b_.jump(moved);
      });
      leader.at.set(leader.terms.leap(b_, *leader.at + 1, highest.max(asTerm(raw(term) + 1))));
      b_.place(moved);
    });
    b_.place(finished);
  }

 private:
  std::span<const Cursor> others() const { return std::span(cursors_).subspan(1); }

  Val<bool> prepareMarks(Label ifEmpty) const {
    if (std::ranges::none_of(others(), &Cursor::marks)) return b_.constant(false);
    const Word leading = cursors_.front().terms.size();
    Word shortest = leading;
    for (const Cursor& other : others()) shortest = shortest.min(other.terms.size());
    b_.jumpIf(shortest == 0, ifEmpty);
    for (const SortedIndex& index : keyless_) shortest = shortest.min(index.positions());
    Val<bool> pays = leading.as<uint64_t>() <= shortest.as<uint64_t>() * kTestsPerLeap;
    for (const Cursor& other : others()) {
      if (other.marks) pays = pays && other.marks->prepare(other.terms, shortest);
    }
    return pays;
  }

  void skipUnmarked(Label atEnd) const {
    const Cursor& leader = cursors_.front();
    b_.loop("skip", [&](Label found) {
      const Val<TermId> term = leader.current(b_, atEnd);
      const Label missing = b_.label("missing");
      for (const Cursor& other : others()) {
        if (other.marks) other.marks->jumpUnlessMarked(term, missing);
      }
      b_.jump(found);
      b_.place(missing);
      leader.at.add(1);
    });
  }

  /// `term` if all other sides have it, and otherwise the least that they might all have.
  Val<TermId> leapOthers(Val<TermId> term, Val<bool> usesMarks, Label atEnd) const {
    const Local<TermId> highest = b_.local("highest", term);
    for (const Cursor& other : others()) {
      b_.when(other.marks ? !usesMarks : b_.constant(true), [&] {
        other.at.set(other.terms.leap(b_, *other.at, *highest));
        highest.set(other.current(b_, atEnd));
      });
    }
    for (const SortedIndex& index : keyless_) highest.set(index.leapToKey(*highest, atEnd));
    return *highest;
  }

  Builder& b_;
  std::vector<Cursor> cursors_;
  std::vector<SortedIndex> keyless_;
};

}  // namespace

MarkedTerms::MarkedTerms(Builder& b, Set& marks)
    : b_(b),
      marks_(marks),
      latest_(b.hoisted([&] { return b.local("latest", b.constant(~0U)); })),
      debt_(b.hoisted([&] { return b.local("debt", b.constant<int64_t>(0)); })) {}

Val<bool> MarkedTerms::prepare(const SortedTerms& terms, Word shortest) const {
  debt_.set((*debt_).ifElse(*latest_ == terms.identity, terms.size().as<int64_t>()));
  latest_.set(terms.identity);
  b_.when(*debt_ > 0, [&] {
    debt_.set(*debt_ - shortest.as<int64_t>() * kMarksPerLeap);
    b_.when(*debt_ <= 0, [&] {
      marks_.clear();
      b_.forRange("mark", terms.begin, terms.end,
                  [&](Word number) { marks_.add({terms[number]}); });
    });
  });
  return *debt_ <= 0;
}

void MarkedTerms::jumpUnlessMarked(Val<TermId> term, Label missing) const {
  const Label marked = b_.label("marked");
  marks_.jumpIfContains({term}, marked);
  b_.jump(missing);
  b_.place(marked);
}

void PipelineEmitter::emit(const Merge& op, const Next& next) {
  std::vector<Cursor> cursors;
  std::vector<SortedIndex> keyless;
  for (const auto& [side, marks] : op.sides) {
    const SortedIndex index(c_, side.source);
    if (side.keys.empty()) {
      keyless.push_back(index);
      continue;
    }
    const SortedTerms terms = index.termsAfter(wordsOf(rowFor(side.source, side.keys)));
    cursors.push_back(
        {terms, b_.local("at", terms.begin),
         marks ? &markedTerms_.try_emplace(*marks, b_, set(*marks)).first->second : nullptr});
  }
  const Lookup& leader = op.sides.front().terms;
  const Resource& source = c_.resource(leader.source);
  const bool repeats =
      !source.is<resource::Triples>() || leader.keys.size() + 1 < source.layout.size();
  Leapfrog(b_, std::move(cursors), std::move(keyless)).forEachTerm(repeats, [&](Val<TermId> term) {
    expressions_.bind(op.output, term);
    c_.turn(next.emit);
  });
}

void PipelineEmitter::emit(const Measure& op, const Next& next) {
  const Word rows = countRows(c_, op.rows.source, rowFor(op.rows.source, op.rows.keys));
  expressions_.bind(op.output, rows.as<int64_t>());
  b_.when(rows != 0, next.emit);
}

}  // namespace trivium::codegen
