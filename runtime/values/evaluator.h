#pragma once

#include <array>
#include <atomic>
#include <compare>
#include <memory>
#include <span>
#include <string>

#include "runtime/terms/query_terms.h"
#include "runtime/values/id_cache.h"
#include "runtime/values/regex/regex.h"
#include "runtime/values/workspace.h"
#include "support/function.h"
#include "trivium/error.h"

namespace trivium::rt {

/// What all threads of one run agree on: the time of NOW(), and the blank nodes made so far.
class EvaluationContext {
 public:
  /// With a `control`, even a single long match of a pattern can be cancelled.
  explicit EvaluationContext(QueryTerms& terms, const RunControl* control = nullptr);

  QueryTerms& terms() { return terms_; }
  const RunControl* control() const { return control_; }
  /// The lexical form of NOW().
  const std::string& now() const { return now_; }
  std::string freshBlankLabel();
  /// Lets NextNumber go on from where earlier runs have left `counter`.
  void countWith(std::atomic<int64_t>& counter) { counter_ = &counter; }
  int64_t nextNumber() { return counter_->fetch_add(1); }

  /// Keeps the nodes of Function::Skolem apart from those that an earlier run added to the data.
  uint64_t seedOfNodes;

 private:
  QueryTerms& terms_;
  const RunControl* control_;
  std::string now_;
  std::atomic<uint64_t> blanks_ = 0;
  std::atomic<int64_t> ownCounter_ = 0;
  std::atomic<int64_t>* counter_ = &ownCounter_;
};

/// What Function::Ensure throws.
class EnsureFailed : public Error {
 public:
  EnsureFailed(std::string message, int64_t place)
      : Error({.message = std::move(message)}), place(place) {}

  int64_t place;
};

struct RandomSource;

/// Computes on values for one thread: all that generated code does not do inline.
///
/// A computed string lives in the evaluator's scratch memory until `releaseScratch`. A value that
/// has to last longer must be held or settled first.
class Evaluator {
 public:
  explicit Evaluator(EvaluationContext& context);
  Evaluator(Evaluator&&) noexcept;
  ~Evaluator();

  QueryTerms& terms() { return space_.terms(); }

  /// For Function::Equal and all after it.
  Value call(Function function, std::span<const Value> arguments);
  /// The same for a function that `givesText`. `numbers` are the arguments after the texts.
  Text compute(Function function, std::span<const Text> texts, std::span<const Value> numbers);
  /// The same for the other functions that `takesTexts`, for Equal and for Iri.
  Value examine(Function function, std::span<const Text> texts);
  Workspace& space() { return space_; }
  /// The effective boolean value: a Boolean, or unbound.
  Value truth(Value value);

  /// The same value, independent of scratch memory. Small numbers stay without an id.
  Value settle(Value value);
  /// The same, until `place` is used again. A string or an IRI stays without an id. No other value
  /// in scratch memory is of use afterwards.
  Value hold(uint32_t place, Value value);
  TermId intern(Value value);
  bool areSameTerm(Value a, Value b);
  void releaseScratch() { space_.release(); }

  const IdCacheView* ids() const { return &ids_.view(); }
  /// See Frame::languages.
  const Value* languages() const { return languages_.data(); }

  /// The order of ORDER BY, which is total: unbound, blank nodes, IRIs, literals, triple terms.
  std::weak_ordering order(Value a, Value b);
  /// Fewest terms first, then by the terms' texts in turn.
  std::strong_ordering order(const PathCell* a, const PathCell* b);
  /// A string: the texts of the path's terms, joined by spaces.
  Value pathText(const PathCell* path);

 private:
  Value callOnStrings(Function function, std::span<const Value> arguments);
  /// In program_functions.cpp.
  Value callForProgram(Function function, std::span<const Value> arguments);
  /// The key of all values that have this one in common.
  Value keyFor(Value shared, bool hashesStrings);
  Value languageOf(Value value);
  uint64_t randomBits();
  std::string randomUuid();

  EvaluationContext& context_;
  Workspace space_;
  Workspace orderSpace_;  ///< Emptied by each comparison, so that a sort piles up no scratch texts.
  RegexCache regexes_;
  IdCache ids_;
  std::vector<TextArena> held_;
  std::vector<Text> texts_;  ///< A member only to reuse its memory.
  std::array<Value, 256> languages_{};
  std::unique_ptr<RandomSource> random_;  ///< Made on first use, as seeding asks the system.
};

/// Appends the canonical text (trivium/term.h) of a value that is bound.
void appendText(std::string& out, Value value, const QueryTerms& terms);
/// Appends the texts of the path's terms, joined by spaces.
void appendText(std::string& out, const PathCell* path, const QueryTerms& terms);

}  // namespace trivium::rt
