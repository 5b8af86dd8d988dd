#include "runtime/exec/rounds/regrouped.h"

#include "runtime/exec/execution.h"
#include "runtime/exec/rounds/growing.h"
#include "runtime/exec/rounds/own_rows.h"
#include "runtime/exec/rounds/pairs.h"
#include "runtime/exec/rounds/row_lists.h"

namespace trivium::rt {
namespace {

/// So few rows cost less to add than dropping and building do.
constexpr uint64_t kFewRows = 1024;

class RegroupedState : public State {
 public:
  RegroupedState(const resource::Regrouped& spec, Execution& execution)
      : spec(spec), execution(execution) {}

  void prepare() final {
    if (!std::exchange(isCurrent_, true)) add(Rows::All);
    isRead_ = true;
    rowsWhenRead_ = rows();
  }
  uint64_t rowsToPrepare() const final { return isCurrent_ ? 0 : rows(); }
  uint64_t finish() final {
    if (!isCurrent_) return 0;
    if (!std::exchange(isRead_, false) && rows() > 2 * rowsWhenRead_ + kFewRows) {
      reset();
    } else if (execution.newRowsOf(spec.growing) > 0) {
      add(Rows::New);
    }
    return 0;
  }
  void reset() final {
    if (std::exchange(isCurrent_, false)) clear();
  }

 protected:
  enum class Rows { All, New };

  virtual void add(Rows which) = 0;
  virtual void clear() = 0;

  uint64_t rows() const { return execution.rowsOf(spec.growing); }
  template <class Kind>
  const Kind& original() const {
    return static_cast<const Kind&>(execution.state(spec.growing));
  }
  /// For a Growing. See OwnRows.
  template <class Visit>
  void forEachBatch(Rows which, const Visit& visit) const {
    std::optional<ColumnList> all;
    if (which == Rows::All) all = original<GrowingState>().allRows();
    const ColumnSpan added = all ? all->span() : original<GrowingState>().delta();
    const OwnRows rows(execution.pool(), {&added, 1}, execution.resource(spec.growing).layout,
                       spec.columns);
    rows.onOwners([&](unsigned thread) {
      rows.forOwn(thread, [&](ColumnSpan, const uint32_t* packed, std::span<uint64_t> numbers) {
        visit(packed, numbers.size(), thread);
      });
    });
  }

  const resource::Regrouped& spec;
  Execution& execution;

 private:
  bool isCurrent_ = false;
  /// Since the last round.
  bool isRead_ = false;
  uint64_t rowsWhenRead_ = 0;
};

class SwappedPairs final : public RegroupedState {
 public:
  using RegroupedState::RegroupedState;

  const void* shared() const override { return &lists_.all(); }
  uint64_t bytes() const override { return lists_.bytes(); }

 private:
  void add(Rows which) override {
    const bool onlyNew = which == Rows::New;
    lists_.addSwapped(original<PairsState>().lists(), onlyNew,
                      onlyNew ? execution.newRowsOf(spec.growing) : rows(), execution);
  }
  void clear() override { lists_.clear(); }

  TermLists lists_{execution.threads()};
};

class ListsByKey final : public RegroupedState {
 public:
  /// A best value is in the last column in every order.
  ListsByKey(const resource::Regrouped& spec, const Layout& layout, bool keepsBest,
             Execution& execution)
      : RegroupedState(spec, execution),
        width_(wordsOf(layout)),
        identityWidth_(keepsBest ? std::optional(wordsOf(layout, layout.size() - 1))
                                 : std::nullopt) {}

  const void* shared() const override { return &lists_.view(); }
  uint64_t bytes() const override { return lists_.bytes(); }

 private:
  RowLists empty() const { return {spec.keys, identityWidth_, width_, execution.threads()}; }
  void add(Rows which) override {
    lists_.prepare(execution.terms().size());
    forEachBatch(which, [&](const uint32_t* packed, size_t count, unsigned thread) {
      lists_.add(packed, count, thread);
    });
    lists_.publish();
  }
  void clear() override { lists_ = empty(); }

  uint32_t width_;
  std::optional<uint32_t> identityWidth_;
  RowLists lists_ = empty();
};

}  // namespace

std::unique_ptr<State> makeRegrouped(const resource::Regrouped& spec, const Layout& layout,
                                     Execution& execution) {
  const auto* growing = std::get_if<resource::Growing>(&execution.resource(spec.growing).kind);
  if (!growing) return std::make_unique<SwappedPairs>(spec, execution);
  return std::make_unique<ListsByKey>(spec, layout, growing->replacesRows(), execution);
}

}  // namespace trivium::rt
