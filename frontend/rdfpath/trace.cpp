#include "frontend/rdfpath/trace.h"

#include <algorithm>
#include <deque>

#include "frontend/rdfpath/conditions.h"
#include "frontend/rdfpath/follower.h"
#include "frontend/rdfpath/hops.h"
#include "support/parameter.h"

namespace trivium::frontend::rdfpath {
namespace {

/// The cycle rule compares each pair of spelt terms with every other, so there cannot be many.
constexpr size_t kMostSpeltTerms = 24;

bool isStraight(const Path& path) {
  return std::ranges::all_of(stepsOf(path),
                             [](const Path& step) { return isHop(step) || isTest(step); });
}

/// When the pairs of neighbours at `early` and at `late` are equal. Absent if they never are.
std::optional<Expr> pairsAreEqual(std::vector<Operand> terms, size_t early, size_t late) {
  std::vector<Expr> equalities;
  for (const size_t half : {0, 1}) {
    Operand a = terms[early + half], b = terms[late + half];
    if (a == b) continue;
    if (std::holds_alternative<Term>(a)) std::swap(a, b);
    if (std::holds_alternative<Term>(a) && !mayBeSame(std::get<Term>(a), std::get<Term>(b)))
      return std::nullopt;
    equalities.push_back(sameTerm(valueOf(a), valueOf(b)));
    std::ranges::replace(terms, a, b);
  }
  return ir::allOf(std::move(equalities));
}

/// Adds the tests that the last pair of neighbours in `terms` is like no earlier one.
void addCycleTests(std::vector<Expr>& tests, const std::vector<Operand>& terms) {
  const size_t lastPair = terms.size() - 2;
  for (size_t pair = 0; pair < lastPair; ++pair) {
    if (const auto repeats = pairsAreEqual(terms, pair, lastPair))
      tests.push_back(negation(*repeats));
  }
}

/// Lowers the steps at the front of an expression that append the same number of terms to every
/// path. They become one plain join with a column per term, which the planner can order freely.
class Spelling {
 public:
  Spelling(const TermSet& start, const Path& path, const Tracing& tracing)
      : path_(path), tracing_(tracing), rows_(tracing.gate), isOpen_(start.isAll) {
    const std::vector<Path> steps = stepsOf(path);
    rest_.assign(steps.begin(), steps.end());
    if (const Term* only = start.only()) {
      terms_ = {*only};
      return;
    }
    const Var first = ir::freshName("start");
    terms_ = {first};
    if (isOpen_) return;
    const Plan starts = valuesOf(first, {start.terms.begin(), start.terms.end()});
    const bool mayRepeat = std::ranges::any_of(start.terms, isParameter);
    rows_ = ir::join({rows_, mayRepeat ? ir::distinct(starts) : starts});
  }

  Paths spell() {
    while (!rest_.empty() && terms_.size() < kMostSpeltTerms && spellNext()) {
      tracing_.limit.check(rows_);
    }
    if (isOpen_) {
      const Var& first = std::get<Var>(terms_.front());
      const bool mayStand = tracing_.wantsStandstill && path_.shape().canBeEmpty();
      join(mayStand ? allTerms(first) : sourcesOf(edgesOf(path_), first));
    }
    return {ir::filter(rows_, ir::allOf(cycleTests_)), terms_};
  }

  /// The steps that `spell` has left.
  const std::deque<Path>& rest() const { return rest_; }

 private:
  bool spellNext() {
    const Path step = rest_.front();
    const auto* repeated = step.getIf<Repetition>();
    if (repeated ? !peels(*repeated) : !isStraight(step)) return false;
    rest_.pop_front();
    if (repeated) {
      for (const Path& part :
           {repetition(repeated->body, repeated->bounds.after(1)), repeated->body}) {
        const std::vector<Path> steps = stepsOf(part);
        rest_.insert(rest_.begin(), steps.begin(), steps.end());
      }
    } else if (const auto* tested = step.getIf<Test>()) {
      pending_.push_back(*tested);
      if (!isOpen_) applyTests(terms_.back());
    } else {
      append(lowerHop(step, terms_.back(), tracing_.limit));
    }
    return true;
  }

  /// Where only ends count, later repetitions do better to forget how they came to each.
  bool peels(const Repetition& repeated) const {
    return repeated.bounds.least > 0 && !repeated.body.shape().canBeEmpty() &&
           isStraight(repeated.body) &&
           (tracing_.method == Method::Enumerate || terms_.size() == 1);
  }

  void append(const Hop& hop) {
    join(hop.rows);
    for (const Operand& term : hop.appended) {
      terms_.push_back(term);
      if (tracing_.method == Method::Enumerate) addCycleTests(cycleTests_, terms_);
    }
  }

  void join(const Plan& other) {
    rows_ = ir::join({rows_, other});
    isOpen_ = false;
    applyTests(terms_.front());
  }

  void applyTests(const Operand& term) {
    for (const Test& each : pending_)
      rows_ = keepWhere(rows_, term, *each.condition, tracing_.limit);
    pending_.clear();
  }

  const Path& path_;
  const Tracing& tracing_;
  std::deque<Path> rest_;
  Plan rows_;
  std::vector<Operand> terms_;
  std::vector<Expr> cycleTests_;
  /// The start is any term, and is left for the first hop to find. Tests on it wait until then.
  bool isOpen_;
  std::vector<Test> pending_;
};

Selection standardColumnsOf(const Paths& paths, const Tracing& tracing) {
  Selection columns;
  if (tracing.keepsFirst) columns.emplace_back(kFirst, paths.termAt(1));
  if (tracing.keepsSecond) columns.emplace_back(kSecond, paths.termAt(2));
  columns.emplace_back(kLast, paths.last());
  if (tracing.method != Method::Reach) columns.emplace_back(kPath, paths.whole());
  return columns;
}

Plan followed(Plan rows, const std::vector<Path>& steps, const Tracing& tracing) {
  Shape soFar;
  for (const Path& step : steps) {
    const bool lengthsVary = !soFar.hasFixedLength();
    soFar = concatenation(soFar, step.shape());
    rows = Follower(tracing, soFar.isUnambiguous, lengthsVary).follow(rows, step);
  }
  return rows;
}

}  // namespace

Expr Paths::whole() const {
  if (spelt.empty()) return ir::column(kPath);
  std::vector<Expr> terms;
  terms.reserve(spelt.size());
  for (const Operand& term : spelt) terms.push_back(valueOf(term));
  return pathOf(std::move(terms));
}

Expr Paths::last() const { return spelt.empty() ? ir::column(kLast) : valueOf(spelt.back()); }

Expr Paths::termAt(uint64_t position) const {
  if (!spelt.empty())
    return position <= spelt.size() ? valueOf(spelt[position - 1]) : ir::unbound();
  if (position == 1) return ir::column(kFirst);
  if (position == 2 && rows.schema().has(kSecond)) return ir::column(kSecond);
  return ir::call(Function::PathAt, {whole(), ir::integer(position)});
}

Plan inStandardColumns(const Paths& paths, const Tracing& tracing) {
  return ir::select(paths.rows, standardColumnsOf(paths, tracing));
}

Paths trace(const TermSet& start, const Path& path, const Tracing& tracing) {
  Spelling spelling(start, path, tracing);
  Paths front = spelling.spell();
  if (spelling.rest().empty()) return front;

  const std::vector<Path> rest(spelling.rest().begin(), spelling.rest().end());
  return {followed(inStandardColumns(front, tracing), rest, tracing)};
}

std::optional<Split> splitUntil(const Path& path, bool (*suits)(const Path&)) {
  std::vector<Path> prefix, rest = stepsOf(path);
  while (!suits(sequence(rest))) {
    if (rest.empty()) return std::nullopt;
    const Path step = rest.front();
    const auto* repeated = step.getIf<Repetition>();
    const Path& taken = repeated ? repeated->body : step;
    if (!isStraight(taken) ||
        (repeated && (repeated->bounds.least == 0 || taken.shape().canBeEmpty())))
      return std::nullopt;
    prefix.push_back(taken);
    if (sequence(prefix).shape().length.least + 2 >= kMostSpeltTerms) return std::nullopt;
    rest.front() = repeated ? repetition(taken, repeated->bounds.after(1)) : sequence({});
    rest = stepsOf(sequence(rest));
  }
  return Split{sequence(prefix), sequence(rest)};
}

Paths trace(const TermSet& start, const Split& split, Tracing tracing) {
  const Paths front =
      trace(start, split.prefix,
            {.method = Method::Enumerate, .limit = tracing.limit, .gate = tracing.gate});
  Selection columns = standardColumnsOf(front, tracing);
  for (const Operand& term : front.spelt) {
    const bool varies = std::holds_alternative<Var>(term);
    tracing.prefix.push_back(
        varies ? columns.emplace_back(ir::freshName("passed"), valueOf(term)).first : term);
  }
  return {followed(ir::select(front.rows, columns), stepsOf(split.rest), tracing)};
}

Expr sharesNoPair(const std::vector<Operand>& earlier, const std::vector<Operand>& later) {
  std::vector<Operand> terms = earlier;
  terms.insert(terms.end(), later.begin(), later.end());
  std::vector<Expr> tests;
  for (size_t early = 0; early + 1 < earlier.size(); ++early) {
    for (size_t late = earlier.size(); late + 1 < terms.size(); ++late) {
      if (const auto repeats = pairsAreEqual(terms, early, late))
        tests.push_back(negation(*repeats));
    }
  }
  return ir::allOf(std::move(tests));
}

}  // namespace trivium::frontend::rdfpath
